//! Gives a raw value the type that its parameter declares.
//!
//! Clients differ in harmless ways, and all are taken: R puts single values in lists and takes them out of lists of
//! one, writes `TRUE`, and like MATLAB has no integers. Unnamed nodes are given as numbers.

use serde_json::Value;

use super::{Parameter, Raw, Shape, nearest};
use crate::request::{Error, Kind, Result, excerpt, size};

/// The most that a value other than a table may take.
pub(crate) const MAX_VALUE_BYTES: u64 = 16 << 20;

pub(super) fn value(parameter: &Parameter, values: Vec<Raw>) -> Result<Value> {
    let name = &parameter.name;
    let raw = match <[Raw; 1]>::try_from(values) {
        Ok([raw]) => raw,
        Err(several) => return several.into_iter().map(|raw| text(name, raw)).collect(),
    };
    let refuse = |wanted: &str, given: &str| {
        Error::parameter(name, format!("`{name}` must be {wanted}, not `{}`.", excerpt(given)))
    };
    match &parameter.shape {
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
        Shape::Names => {
            let list = list(name, raw, names_in_text)?;
            let items = list.as_array().map_or(std::slice::from_ref(&list), Vec::as_slice);
            let names =
                items.iter().map(|item| scalar(item).ok_or_else(|| refuse("a list of names", &item.to_string())));
            names.collect()
        }
        Shape::Pairs => {
            let list = list(name, raw, pairs_in_text)?;
            let wanted = r#"a list of pairs of node names, such as [["a", "b"], ["b", "c"]]"#;
            let pair = |item: &Value| match item {
                Value::Array(ends) if ends.len() == 2 => Some(vec![scalar(&ends[0])?, scalar(&ends[1])?]),
                Value::Object(edge) => Some(vec![scalar(edge.get("source")?)?, scalar(edge.get("target")?)?]),
                _ => None,
            };
            let items = list.as_array().ok_or_else(|| refuse(wanted, &list.to_string()))?;
            items.iter().map(|item| pair(item).ok_or_else(|| refuse(wanted, &item.to_string()))).collect()
        }
    }
}

/// A single value as text.
pub(in crate::request) fn text(name: &str, raw: Raw) -> Result<String> {
    match content(name, raw)? {
        (json, true) => scalar(&parse(name, &json)?).ok_or_else(|| {
            Error::parameter(name, format!("`{name}` must be a single value, not `{}`.", excerpt(&json)))
        }),
        (text, false) => Ok(text),
    }
}

/// The value's text, and whether it is known to be JSON.
fn content(name: &str, raw: Raw) -> Result<(String, bool)> {
    let bytes = match &raw {
        Raw::Text(text) | Raw::Json(text) => text.len() as u64,
        Raw::File(file) => file.bytes,
    };
    if bytes > MAX_VALUE_BYTES {
        let detail = format!("`{name}` takes {}, and the limit is {}.", size(bytes), size(MAX_VALUE_BYTES));
        return Err(Error::new(Kind::TooLarge, "too_large", detail).about(name));
    }
    match raw {
        Raw::Text(text) => Ok((text, false)),
        Raw::Json(json) => Ok((json, true)),
        Raw::File(file) => content(name, Raw::decode(name, &std::fs::read(&file.path)?)?),
    }
}

fn parse(name: &str, json: &str) -> Result<Value> {
    serde_json::from_str(json).map_err(|error| Error::parameter(name, format!("`{name}` is not valid JSON: {error}.")))
}

fn scalar(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.clone()),
        Value::Number(_) | Value::Bool(_) => Some(value.to_string()),
        Value::Array(items) if items.len() == 1 => scalar(&items[0]),
        _ => None,
    }
}

fn list(name: &str, raw: Raw, in_text: fn(&str) -> Value) -> Result<Value> {
    match content(name, raw)? {
        (text, is_json) if is_json || text.trim_start().starts_with('[') => parse(name, &text),
        (text, _) => Ok(in_text(&text)),
    }
}

fn rows(text: &str, delimiter: u8) -> Vec<Vec<String>> {
    let mut reader = csv::ReaderBuilder::new();
    let reader = reader.has_headers(false).flexible(true).trim(csv::Trim::All).delimiter(delimiter);
    let records = reader.from_reader(text.as_bytes()).into_records().flatten();
    records.map(|row| row.iter().map(str::to_owned).collect::<Vec<_>>()).filter(|row| *row != [""]).collect()
}

/// A name on each line, or one line of names with commas between them.
fn names_in_text(text: &str) -> Value {
    let lines = rows(text, 0);
    if lines.len() > 1 { lines.concat().into() } else { rows(text, b',').concat().into() }
}

/// A pair on each line. Under a `source,target` header, as in an exported list of edges, further columns are passed over.
fn pairs_in_text(text: &str) -> Value {
    let first = text.lines().next().unwrap_or_default();
    let delimiter = [b'\t', b',', b';'].into_iter().find(|delimiter| first.contains(char::from(*delimiter)));
    let mut rows = rows(text, delimiter.unwrap_or(b' '));
    let is_header = |row: &Vec<String>| match row.as_slice() {
        [a, b, ..] => matches!((&*a.to_lowercase(), &*b.to_lowercase()), ("source", "target") | ("from", "to")),
        _ => false,
    };
    if rows.first().is_some_and(is_header) {
        rows.remove(0);
        rows.iter_mut().for_each(|row| row.truncate(2));
    }
    rows.into()
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::{super::Scope, *};

    fn convert(name: &str, raw: Raw) -> Result<Value> {
        value(Scope::Job.parameter(name).unwrap(), vec![raw])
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
            ("allowed_edges", "source,target,weight\na,b,0.5\n", json!([["a", "b"]])),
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
        ];
        for (name, text) in cases {
            let error = convert(name, Raw::Text(text.into())).unwrap_err();
            assert_eq!((error.code, error.parameter.as_deref()), ("invalid_parameter", Some(name)), "{text}");
        }
    }
}
