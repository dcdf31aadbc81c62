//! Gives a raw value the type that its parameter declares.
//!
//! Clients differ in harmless ways, and all are taken: R puts single values in lists and takes them out of lists of
//! one, writes `TRUE`, and like MATLAB has no integers. Unnamed nodes are given as numbers.

use serde_json::{
    Value,
    value::{RawValue, to_raw_value},
};

use super::{Parameter, Raw, Shape, lists, nearest, subset};
use crate::request::{Error, Kind, Result, excerpt, size};

/// The most that a value other than a table may take.
pub(crate) const MAX_VALUE_BYTES: u64 = 16 << 20;
/// No single value or pair is as long, unless it is a plain string.
const MAX_TREE_BYTES: usize = 1 << 16;

/// The value as JSON, and the number of names in it if it is a list.
pub(super) fn value(parameter: &Parameter, values: Vec<Raw>) -> Result<(Box<RawValue>, u64)> {
    let name = &parameter.name;
    let raw = match <[Raw; 1]>::try_from(values) {
        Ok([raw]) => raw,
        Err(several) if parameter.shape == Shape::ColumnValues => return subset::values(name, several),
        Err(several) => return lists::repeated(name, several),
    };
    let refuse = |wanted: &str, given: &str| refuse(name, wanted, given);
    let single = match &parameter.shape {
        Shape::Names => return lists::names(name, raw),
        Shape::Pairs => return lists::pairs(name, raw),
        Shape::ColumnValues => return subset::values(name, vec![raw]),
        Shape::Text | Shape::Table => text(name, raw).map(Value::from),
        Shape::Choice(choices) => {
            let given = text(name, raw)?;
            let spelled = given.trim().to_lowercase().replace('_', "-");
            choices
                .iter()
                .find(|choice| choice.replace('_', "-") == spelled)
                .map(|choice| choice.as_str().into())
                .ok_or_else(|| {
                    let mut error = refuse(&format!("one of {}", choices.join(", ")), &given);
                    if let Some(near) = nearest(&given, choices.iter().map(String::as_str)) {
                        error.detail += &format!(" The nearest is `{near}`.");
                    }
                    error
                })
        }
        Shape::Number => {
            let given = text(name, raw)?;
            let number = given.trim().parse().ok().filter(|number: &f64| number.is_finite());
            number.map(Value::from).ok_or_else(|| refuse("a number, such as 0.5", &given))
        }
        Shape::Count => {
            let given = text(name, raw)?;
            let whole = |number: &f64| number.fract() == 0.0 && (0.0..9e15).contains(number);
            let count = given.trim().parse().ok().or_else(|| given.trim().parse().ok().filter(whole).map(|x| x as u64));
            count.map(Value::from).ok_or_else(|| refuse("a whole number from 0", &given))
        }
        Shape::Flag => {
            let given = text(name, raw)?;
            match given.trim().to_lowercase().as_str() {
                "true" | "yes" | "on" | "1" => Ok(true.into()),
                "false" | "no" | "off" | "0" => Ok(false.into()),
                _ => Err(refuse("true or false", &given)),
            }
        }
    };
    Ok((to_raw_value(&single?)?, 0))
}

pub(super) fn refuse(name: &str, wanted: &str, given: &str) -> Error {
    Error::parameter(name, format!("`{name}` must be {wanted}, not `{}`.", excerpt(given)))
}

/// A single value as text.
pub(in crate::request) fn text(name: &str, raw: Raw) -> Result<String> {
    match content(name, raw)? {
        (json, true) => scalar(&tree(name, &json)?).ok_or_else(|| refuse(name, "a single value", &json)),
        (text, false) => Ok(text),
    }
}

/// The value's text, and whether it is known to be JSON.
pub(super) fn content(name: &str, raw: Raw) -> Result<(String, bool)> {
    if raw.bytes() > MAX_VALUE_BYTES {
        let detail = format!("`{name}` takes {}, and the limit is {}.", size(raw.bytes()), size(MAX_VALUE_BYTES));
        return Err(Error::new(Kind::TooLarge, "too_large", detail).about(name));
    }
    match raw {
        Raw::Text(text) => Ok((text, false)),
        Raw::Json(json) => Ok((json, true)),
        Raw::File(file) => content(name, Raw::decode(name, &std::fs::read(&file.path)?)?),
    }
}

/// A single value or a pair. What is too long to be one comes back as null, which is neither.
pub(super) fn tree(name: &str, json: &str) -> Result<Value> {
    if json.len() > MAX_TREE_BYTES && !json.starts_with('"') {
        return Ok(Value::Null);
    }
    serde_json::from_str(json).map_err(|error| not_json(name, &error))
}

pub(super) fn not_json(name: &str, error: &serde_json::Error) -> Error {
    Error::parameter(name, format!("`{name}` is not valid JSON: {error}."))
}

pub(super) fn scalar(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.clone()),
        Value::Number(_) | Value::Bool(_) => Some(value.to_string()),
        Value::Array(items) if items.len() == 1 => scalar(&items[0]),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::{super::Scope, *};

    fn convert(name: &str, raw: Raw) -> Result<Value> {
        value(Scope::Job.parameter(name).unwrap(), vec![raw]).map(|(json, _)| json!(json))
    }

    #[test]
    fn text_takes_the_declared_type() {
        let cases = [
            ("beta", " 1e-1 ", json!(0.1)),
            ("max_iterations", "1e+05", json!(100_000)),
            ("seed", "18446744073709551615", json!(u64::MAX)),
            ("per_trial", "TRUE", json!(true)),
            ("family", "Negative_Binomial", json!("negative-binomial")),
            ("sheet", "2", json!("2")),
            ("delimiter", " ", json!(" ")),
            ("exclude_nodes", "a, b", json!(["a", "b"])),
            ("exclude_nodes", "Smith, J\r\nJones\r\n", json!(["Smith, J", "Jones"])),
            ("exclude_nodes", "[0, \"x\"]", json!(["0", "x"])),
            (
                "subset",
                "site = north, south\r\nsex=f\nsite=east",
                json!({"sex": ["f"], "site": ["north", "south", "east"]}),
            ),
            ("subset", r#"diet="a, b",None"#, json!({"diet": ["a, b", "None"]})),
            ("subset", r#"{"a=b": [1, true], "site": "x, y"}"#, json!({"a=b": ["1", "true"], "site": ["x, y"]})),
            ("allowed_edges", "source,target,weight\na,b,0.5\n", json!([["a", "b"]])),
            ("allowed_edges", "group,source,target,weight\nx,a,b,0.5\n", json!([["a", "b"]])),
            ("allowed_edges", "a b\tc\nc\td", json!([["a b", "c"], ["c", "d"]])),
        ];
        for (name, text, expected) in cases {
            assert_eq!(convert(name, Raw::Text(text.into())).unwrap(), expected, "{name}={text}");
        }
    }

    #[test]
    fn json_from_r_and_matlab_is_taken() {
        let cases = [
            ("method", r#"["glen"]"#, json!("glen")),
            ("max_iterations", "20.0", json!(20)),
            ("exclude_nodes", r#""a, b""#, json!(["a, b"])),
            ("allowed_edges", r#"[[0, 1], {"source": "a", "target": "b"}]"#, json!([["0", "1"], ["a", "b"]])),
        ];
        for (name, json, expected) in cases {
            assert_eq!(convert(name, Raw::Json(json.into())).unwrap(), expected, "{name}={json}");
        }
    }

    #[test]
    fn a_wrong_value_is_refused_by_name() {
        let cases = [
            ("beta", "0,5"),
            ("beta", "NaN"),
            ("max_iterations", "2.5"),
            ("max_iterations", "-1"),
            ("per_trial", "maybe"),
            ("exclude_nodes", "[\"a\""),
            ("exclude_nodes", "[null]"),
            ("allowed_edges", "a,b,c"),
            ("subset", "north"),
            ("subset", r#"{"site": [null]}"#),
            ("subset", r#"{"site": {"a": 1}}"#),
        ];
        for (name, text) in cases {
            let error = convert(name, Raw::Text(text.into())).unwrap_err();
            assert_eq!((error.code, error.parameter.as_deref()), ("invalid_parameter", Some(name)), "{text}");
        }
    }
}
