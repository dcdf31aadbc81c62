//! A result's entry in the OpenAPI contract, from its declaration.

use serde_json::{Map, Value, json};
use utoipa::openapi::path::{ParameterIn, Paths};
use utoipa::{IntoParams, PartialSchema, ToSchema};

use crate::results::{Declaration, Format, Options, Schemas};

/// A file's bytes.
#[derive(ToSchema)]
#[schema(value_type = String, format = Binary)]
#[expect(dead_code, reason = "described, and never built")]
pub struct Binary(Vec<u8>);

pub fn describe(result: &Declaration) -> (Schemas, Paths) {
    let mut schemas = (result.schemas)();
    let reference = |name: &str| json!({"$ref": format!("#/components/schemas/{name}")});
    let body = |format: Format| match (format, schemas.first()) {
        (Format::Json | Format::Cytoscape, Some((name, _))) => reference(name),
        _ if format.is_binary() => reference("Binary"),
        _ => json!({"type": "string"}),
    };
    let content: Map<String, Value> = result
        .formats
        .iter()
        .map(|&format| (format.media_type().to_owned(), json!({"schema": body(format)})))
        .collect();
    let (summary, description) = result.description.split_once("\n\n").unzip();
    let operation = json!({
        "tags": ["results"],
        "summary": summary.unwrap_or(result.description),
        "description": description,
        "operationId": result.name,
        "parameters": parameters(result),
        "responses": {"200": {"description": result.title, "content": content}},
    });
    schemas.push((Binary::name().into_owned(), Binary::schema()));
    let paths = json!({format!("/v1/jobs/{{id}}/{}", result.name): {"get": operation}});
    (schemas, serde_json::from_value(paths).expect("a valid piece of OpenAPI"))
}

fn parameters(result: &Declaration) -> Vec<Value> {
    let all = Options::into_params(|| Some(ParameterIn::Query));
    let parameter = |name: &str| {
        let mut parameter = json!(all.iter().find(|parameter| parameter.name == name).expect("a field of `Options`"));
        parameter["required"] = json!(result.required.contains(&name));
        let choices = match name {
            "format" => json!(result.formats),
            "of" => json!(result.subjects),
            _ => return parameter,
        };
        let description = parameter["description"].as_str().unwrap_or_default();
        parameter["description"] =
            json!(format!("{description} Default: `{}`.", choices[0].as_str().unwrap_or_default()));
        parameter["schema"] = json!({"type": "string", "enum": choices});
        parameter
    };
    let id = json!({"name": "id", "in": "path", "required": true, "schema": {"type": "string"}});
    [id].into_iter().chain(result.option_names().map(parameter)).collect()
}
