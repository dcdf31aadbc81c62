//! The list of parameters, read off the schemas of the structs that declare them. Form fields, flags and OpenAPI
//! entries all follow from it.

pub(super) mod convert;
mod fields;
mod lists;
mod subset;

use std::sync::LazyLock;

pub(crate) use convert::MAX_VALUE_BYTES;
pub(super) use fields::Converted;
pub(crate) use fields::{Fields, JsonError, Raw, Upload};
use serde_json::{Value, json};
use utoipa::{
    PartialSchema, ToSchema,
    openapi::{RefOr, Schema},
};

use super::{Error, Retention, Sources, excerpt};
use crate::{formats::read::ReadOptions, solver::Settings};

/// The most parameters that a refusal lists.
const MOST_LISTED: usize = 20;
/// Out of 2. Unrelated words score up to about 1, by sharing letters.
const LEAST_SIMILARITY: f64 = 1.2;

/// What a request is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scope {
    Dataset,
    Job,
}

/// The kind of value that a parameter takes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Text,
    Choice(Vec<String>),
    Number,
    Count,
    Flag,
    Names,
    Pairs,
    /// Some values of each of some columns.
    ColumnValues,
    /// Possibly large: a file or a matrix.
    Table,
}

pub(crate) struct Parameter {
    pub name: String,
    pub description: String,
    pub shape: Shape,
    /// Its JSON Schema, with no references and with the description.
    pub schema: Value,
    /// The name of the struct that declares it.
    pub group: String,
}

static PARAMETERS: LazyLock<Vec<Parameter>> = LazyLock::new(|| {
    let groups = [declared::<Sources>(), declared::<Settings>(), declared::<ReadOptions>(), declared::<Retention>()];
    groups.into_iter().flatten().collect()
});

impl Scope {
    pub fn parameters(self) -> impl Iterator<Item = &'static Parameter> + Clone {
        PARAMETERS.iter().filter(move |parameter| match self {
            _ if parameter.group == Retention::name() => self == Self::Dataset,
            Self::Dataset => parameter.group == ReadOptions::name() || matches!(&*parameter.name, "file" | "name"),
            Self::Job => true,
        })
    }

    pub fn parameter(self, name: &str) -> Result<&'static Parameter, Error> {
        if let Some(parameter) = self.parameters().find(|parameter| parameter.name == name) {
            return Ok(parameter);
        }
        if Self::Job.parameters().any(|parameter| parameter.name == name) {
            let detail = format!(
                "`{name}` is a parameter of a job. A data set takes `file`, `name`, `temporary` and read options."
            );
            return Err(Error::invalid("unknown_parameter", detail).about(name));
        }
        if Self::Dataset.parameters().any(|parameter| parameter.name == name) {
            let detail = format!("`{name}` is a parameter of a data set. Give it when you upload one.");
            return Err(Error::invalid("unknown_parameter", detail).about(name));
        }
        Err(unknown_parameter(name, self.parameters().map(|parameter| &*parameter.name)))
    }

    pub(super) fn missing_data(self) -> &'static str {
        match self {
            Self::Dataset => "The request has no data. Send a file as the body, or as the multipart part `file`.",
            Self::Job => {
                "The request has no data. Give `file` (in a multipart form), `dataset` (an id) or `data` (rows)."
            }
        }
    }
}

/// The refusal of a name that is not one of `known`.
pub(crate) fn unknown_parameter<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Error {
    let name = excerpt(name);
    let known: Vec<&str> = known.collect();
    let advice = match nearest(&name, known.iter().copied()) {
        Some(near) => format!("The nearest is `{near}`."),
        None if known.is_empty() => "This route takes none.".to_owned(),
        None if known.len() <= MOST_LISTED => format!("This route takes `{}`.", known.join("`, `")),
        None => "`glen fit --help` and a server's /docs list them.".to_owned(),
    };
    Error::invalid("unknown_parameter", format!("There is no parameter `{name}`. {advice}")).about(&name)
}

/// The known name that `name` is likely a slip for, if there is one.
pub(super) fn nearest<'a>(name: &str, known: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let name = excerpt(name).to_lowercase();
    // Jaro-Winkler finds abbreviations (`max_iter`), and pairs of letters find a missing start (`iterations`).
    let score = |other: &str| strsim::jaro_winkler(&name, other) + strsim::sorensen_dice(&name, other);
    let is_near = |other: &&str| score(other) >= LEAST_SIMILARITY || strsim::damerau_levenshtein(&name, other) <= 1;
    known.filter(is_near).max_by(|a, b| score(a).total_cmp(&score(b)))
}

fn declared<T: ToSchema>() -> Vec<Parameter> {
    let mut components = Vec::new();
    T::schemas(&mut components);
    let object = json!(T::schema());
    let properties = object["properties"].as_object().into_iter().flatten();
    let parameter = |(name, property): (&String, &Value)| {
        // An optional field of a named type is `oneOf` null and a reference. One of a plain type has two types.
        let mut variants = property["oneOf"].as_array().into_iter().flatten();
        let inner = variants.find(|variant| variant["type"] != "null").unwrap_or(property);
        let description =
            [property, inner].iter().find_map(|schema| schema["description"].as_str()).unwrap_or_default();
        let referenced = inner["$ref"].as_str().and_then(|path| path.rsplit('/').next());
        let component = components.iter().find(|(name, _)| Some(name.as_str()) == referenced);
        let mut schema = component.map_or_else(|| inner.clone(), |(_, schema)| json!(schema));
        if let Some(kind) = schema["type"].as_array().and_then(|types| types.iter().find(|kind| *kind != "null")) {
            schema["type"] = kind.clone();
        }
        let description = description.replace('\n', " ");
        schema["description"] = description.as_str().into();
        Parameter { name: name.clone(), description, shape: shape(&schema), schema, group: T::name().into_owned() }
    };
    properties.map(parameter).collect()
}

fn shape(schema: &Value) -> Shape {
    if let Some(choices) = schema["enum"].as_array() {
        return Shape::Choice(choices.iter().filter_map(|choice| Some(choice.as_str()?.to_owned())).collect());
    }
    match (schema["type"].as_str(), schema["items"]["type"].as_str(), schema["items"]["items"]["type"].as_str()) {
        (Some("string"), ..) if schema["format"] != "binary" => Shape::Text,
        (Some("number"), ..) => Shape::Number,
        (Some("integer"), ..) => Shape::Count,
        (Some("boolean"), ..) => Shape::Flag,
        (Some("array"), Some("string"), _) => Shape::Names,
        (Some("array"), _, Some("string")) => Shape::Pairs,
        (Some("object"), ..) => Shape::ColumnValues,
        _ => Shape::Table,
    }
}

/// Declares a type that only stands for a JSON Schema.
macro_rules! schema_type {
    ($name:ident, $schema:tt) => {
        pub(super) enum $name {}

        impl PartialSchema for $name {
            fn schema() -> RefOr<Schema> {
                serde_json::from_value(json!($schema)).expect("a valid schema")
            }
        }

        impl ToSchema for $name {}
    };
}

schema_type!(FileContent, {"type": "string", "format": "binary"});
schema_type!(Rows, {"type": "array", "items": {"type": "array", "items": {"type": ["number", "boolean", "null", "array"]}}});
schema_type!(Numbers, {"anyOf": [
    {"type": "string"},
    {"type": "number"},
    {"type": "array", "items": {"type": ["number", "null", "array"]}},
]});
schema_type!(Columns, {"anyOf": [
    {"type": "string"},
    {"type": "object", "additionalProperties": {"type": "array", "items": {"type": ["string", "number", "boolean", "null"]}}},
]});

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_parameter_is_declared_once_with_a_description() {
        let mut names = std::collections::HashSet::new();
        for parameter in Scope::Job.parameters() {
            assert!(names.insert(&parameter.name), "{} is declared twice", parameter.name);
            assert!(!parameter.description.is_empty(), "{} has no description", parameter.name);
            assert!(parameter.shape != Shape::Table || parameter.group == "Sources", "{} has no shape", parameter.name);
        }
    }

    #[test]
    fn a_name_far_from_all_gets_no_suggestion() {
        for name in ["banana", "penalty", "threads", "x", "", "colour", "verbose", "epochs", "温度"] {
            let detail = Scope::Job.parameter(name).err().unwrap().detail;
            assert!(!detail.contains("nearest") && detail.contains("--help"), "{detail}");
        }
        let detail = unknown_parameter("banana", ["format", "top"].into_iter()).detail;
        assert!(detail.ends_with("This route takes `format`, `top`."), "{detail}");
    }

    #[test]
    fn slips_lead_to_the_right_name() {
        let slips = [
            ("max_iter", "max_iterations"),
            ("iterations", "max_iterations"),
            ("maxIterations", "max_iterations"),
            ("betta", "beta"),
            ("btea", "beta"),
            ("tol", "tolerance"),
            ("Family", "family"),
            ("dataset_id", "dataset"),
            ("exclude", "exclude_nodes"),
        ];
        for (slip, right) in slips {
            assert_eq!(nearest(slip, Scope::Job.parameters().map(|parameter| &*parameter.name)), Some(right));
        }
    }
}
