//! The contract: what the routes declare, with what they have in common added.

use serde::de::DeserializeOwned;
use serde_json::{Map, Value, json};
use utoipa::{
    OpenApi,
    openapi::{
        self,
        path::Operation,
        security::{Http, HttpAuthScheme, SecurityRequirement, SecurityScheme},
    },
};

use super::error::{PROBLEM_JSON, ProblemDetails};
use crate::request::{Parameter, Scope, Shape};

const KEY: &str = "key";

#[derive(OpenApi)]
#[openapi(
    info(title = "glen", license(name = "MIT OR Apache-2.0", identifier = "MIT OR Apache-2.0")),
    components(schemas(ProblemDetails)),
    tags(
        (name = "jobs", description = "Start a fit, follow it and stop it"),
        (name = "results", description = "What a job that has succeeded gives"),
        (name = "datasets", description = "Upload a table once, and fit it many times"),
        (name = "operations", description = "For whoever runs the service"),
    ),
)]
struct Base;

pub(super) fn base() -> openapi::OpenApi {
    let mut base = Base::openapi();
    base.info.contact = None;
    base.components
        .get_or_insert_default()
        .add_security_scheme(KEY, SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer)));
    base
}

/// Adds what all routes share to the `contract` that they declare on [`base`].
pub(super) fn complete(mut contract: openapi::OpenApi) -> openapi::OpenApi {
    for (path, item) in &mut contract.paths.paths {
        for operation in [&mut item.get, &mut item.post, &mut item.delete].into_iter().flatten() {
            add_problems(operation);
            if path.starts_with("/v1/") || path == "/metrics" {
                // The empty requirement is a server with no keys.
                operation.security = Some(vec![SecurityRequirement::default(), SecurityRequirement::new(KEY, [""; 0])]);
            }
        }
        match (path.as_str(), &mut item.post) {
            ("/v1/datasets", Some(operation)) => add_request(operation, Scope::Dataset),
            ("/v1/jobs", Some(operation)) => add_request(operation, Scope::Job),
            ("/v1/jobs/check", Some(operation)) => {
                add_request(operation, Scope::Job);
                // It makes nothing, so it has no use for an idempotency key.
                operation.parameters = None;
            }
            _ => {}
        }
    }
    contract
}

fn typed<T: DeserializeOwned>(value: Value) -> T {
    serde_json::from_value(value).expect("a valid piece of OpenAPI")
}

fn add_problems(operation: &mut Operation) {
    for (statuses, description) in [("4XX", "The request was refused"), ("5XX", "The server cannot do it just now")] {
        let content = json!({PROBLEM_JSON: {"schema": {"$ref": "#/components/schemas/ProblemDetails"}}});
        operation
            .responses
            .responses
            .insert(statuses.to_owned(), typed(json!({"description": description, "content": content})));
    }
}

/// The body and the parameters of a POST, from the list of parameters.
fn add_request(operation: &mut Operation, scope: Scope) {
    let object = |schema: &dyn Fn(&Parameter) -> Option<Value>| {
        let properties: Map<_, _> = scope.parameters().filter_map(|p| Some((p.name.clone(), schema(p)?))).collect();
        json!({"type": "object", "properties": properties, "additionalProperties": false})
    };
    let form = object(&|parameter| match parameter.shape {
        Shape::Names | Shape::Pairs | Shape::ColumnValues | Shape::Table if parameter.name != "file" => {
            Some(json!({"type": "string", "description": format!("{} As JSON text or a file.", parameter.description)}))
        }
        _ => Some(parameter.schema.clone()),
    });
    let mut content = json!({"multipart/form-data": {"schema": form}});
    let parameters = operation.parameters.get_or_insert_default();
    if scope == Scope::Job {
        let schema = object(&|parameter| (parameter.name != "file").then(|| parameter.schema.clone()));
        let example = json!({"data": [[3, 0, 5, 2], [4, 1, 6, 2], [0, 7, 1, null]], "node_names": ["a", "b", "c"]});
        content["application/json"] = json!({"schema": schema, "example": example});
    } else {
        let example = "node,s1,s2,s3\na,3,0,5\nb,4,1,6\n";
        content["application/octet-stream"] =
            json!({"schema": {"type": "string", "format": "binary"}, "example": example});
        for Parameter { name, description, schema, .. } in
            scope.parameters().filter(|parameter| parameter.name != "file")
        {
            let mut schema = schema.clone();
            schema.as_object_mut().map(|schema| schema.remove("description"));
            parameters.push(typed(
                json!({"name": name, "in": "query", "required": false, "description": description, "schema": schema}),
            ));
        }
    }
    parameters.push(typed(json!({
        "name": "Idempotency-Key",
        "in": "header",
        "required": false,
        "description": "A retry with the same key gets what the first request made.",
        "schema": {"type": "string", "minLength": 1, "maxLength": 255},
    })));
    operation.request_body = Some(typed(json!({"required": true, "content": content})));
}
