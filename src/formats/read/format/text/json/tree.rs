//! JSON as a tree that spends eight bytes on each number of a list, and stops growing at the limits.

use std::borrow::Cow;
use std::fmt;

use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};

use crate::formats::read::context::Context;
use crate::formats::read::error::{ReadError, Result};

#[derive(Debug)]
pub enum Json<'a> {
    /// `null` is NaN.
    Number(f64),
    Answer(bool),
    Text(Cow<'a, str>),
    /// A list of nothing but numbers and nulls.
    Numbers(Vec<f64>),
    List(Vec<Json<'a>>),
    Object(Vec<(Cow<'a, str>, Json<'a>)>),
}

impl<'a> Json<'a> {
    pub fn get(&self, key: &str) -> Option<&Self> {
        let Self::Object(members) = self else { return None };
        members.iter().find(|(name, _)| name == key).map(|(_, value)| value)
    }

    pub fn as_str(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// The number of items, if this is a list.
    pub fn length(&self) -> Option<usize> {
        match self {
            Self::Numbers(numbers) => Some(numbers.len()),
            Self::List(items) => Some(items.len()),
            _ => None,
        }
    }

    /// The items of a list that is not all numbers.
    pub fn items(&self) -> &[Self] {
        if let Self::List(items) = self { items } else { &[] }
    }

    /// Visits the items of any list.
    pub fn each(&self, mut visit: impl FnMut(usize, &Self) -> Result<()>) -> Result<()> {
        match self {
            Self::Numbers(numbers) => numbers.iter().enumerate().try_for_each(|(i, &x)| visit(i, &Self::Number(x))),
            _ => self.items().iter().enumerate().try_for_each(|(i, item)| visit(i, item)),
        }
    }

    /// The value as a name. The levels of a pandas `MultiIndex` are joined.
    pub fn name(&self) -> String {
        match self {
            Self::Number(value) if value.is_nan() => String::new(),
            Self::Number(value) => value.to_string(),
            Self::Answer(yes) => yes.to_string(),
            Self::Text(text) => text.to_string(),
            Self::Numbers(_) | Self::List(_) => self.names().join(" "),
            Self::Object(_) => self.get("id").map_or_else(|| "{…}".to_owned(), Self::name),
        }
    }

    pub fn names(&self) -> Vec<String> {
        match self {
            Self::Numbers(numbers) => numbers.iter().map(|&x| Self::Number(x).name()).collect(),
            _ => self.items().iter().map(Self::name).collect(),
        }
    }
}

/// Parses one document, or several (JSON Lines) as a list of them.
pub fn parse<'a>(text: &'a str, context: &mut Context) -> Result<Json<'a>> {
    let mut budget = Budget { context, values: 0, depth: 0, refusal: None };
    let mut reader = serde_json::Deserializer::from_str(text);
    let mut documents = vec![];
    while documents.is_empty() || reader.end().is_err() {
        match (&mut budget).deserialize(&mut reader) {
            Ok(document) => documents.push(document),
            Err(error) => {
                let detail = format!("The JSON is not valid: {error}. Correct it, or save it again.");
                return Err(budget.refusal.unwrap_or_else(|| ReadError::invalid("invalid_json", detail)));
            }
        }
    }
    Ok(if documents.len() == 1 { documents.remove(0) } else { Json::List(documents) })
}

/// Respells the `NaN` and `Infinity` that Python writes, which are not JSON.
pub fn standardise(text: &str) -> Cow<'_, str> {
    let has = |word: &str| memchr::memmem::find(text.as_bytes(), word.as_bytes()).is_some();
    if !has("NaN") && !has("Infinity") {
        return text.into();
    }
    let mut out = String::with_capacity(text.len());
    let mut rest = text;
    let mut in_string = false;
    let mut escaped = false;
    while let Some(letter) = rest.chars().next() {
        let spellings = [("NaN", "null"), ("Infinity", "\"inf\""), ("-Infinity", "\"-inf\"")];
        if let Some((old, new)) = spellings.iter().find(|(old, _)| !in_string && rest.starts_with(old)) {
            out.push_str(new);
            rest = &rest[old.len()..];
            continue;
        }
        in_string ^= letter == '"' && !escaped;
        escaped = letter == '\\' && !escaped;
        out.push(letter);
        rest = &rest[letter.len_utf8()..];
    }
    out.into()
}

struct Budget<'l, 'c> {
    context: &'l mut Context<'c>,
    values: usize,
    depth: usize,
    refusal: Option<ReadError>,
}

impl Budget<'_, '_> {
    fn check<E: de::Error>(&mut self, result: Result<()>) -> std::result::Result<(), E> {
        result.map_err(|refusal| E::custom(self.refusal.insert(refusal)))
    }

    fn descend<E: de::Error>(&mut self) -> std::result::Result<(), E> {
        self.depth += 1;
        let depth = self.context.limits.check_depth(self.depth);
        self.check(depth)
    }
}

impl<'de> DeserializeSeed<'de> for &mut Budget<'_, '_> {
    type Value = Json<'de>;

    fn deserialize<D: de::Deserializer<'de>>(self, reader: D) -> std::result::Result<Json<'de>, D::Error> {
        self.values += 1;
        let count = self.context.limits.check_fields(self.values);
        self.check(count)?;
        let value = reader.deserialize_any(&mut *self)?;
        // Twice its size, since lists grow by doubling. A text is copied once more into a table.
        let bytes = match &value {
            Json::Number(_) => 2 * size_of::<f64>(),
            Json::Text(text) => 4 * size_of::<Json>() + text.len(),
            _ => 2 * size_of::<Json>(),
        };
        let reserved = self.context.reserve(1, bytes);
        self.check(reserved).map(|()| value)
    }
}

impl<'de> Visitor<'de> for &mut Budget<'_, '_> {
    type Value = Json<'de>;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("JSON")
    }

    fn visit_unit<E>(self) -> std::result::Result<Json<'de>, E> {
        Ok(Json::Number(f64::NAN))
    }

    fn visit_bool<E>(self, yes: bool) -> std::result::Result<Json<'de>, E> {
        Ok(Json::Answer(yes))
    }

    fn visit_i64<E>(self, value: i64) -> std::result::Result<Json<'de>, E> {
        Ok(if value.unsigned_abs() > EXACT { Json::Text(value.to_string().into()) } else { Json::Number(value as f64) })
    }

    fn visit_u64<E>(self, value: u64) -> std::result::Result<Json<'de>, E> {
        Ok(if value > EXACT { Json::Text(value.to_string().into()) } else { Json::Number(value as f64) })
    }

    fn visit_f64<E>(self, value: f64) -> std::result::Result<Json<'de>, E> {
        Ok(Json::Number(value))
    }

    fn visit_borrowed_str<E>(self, text: &'de str) -> std::result::Result<Json<'de>, E> {
        Ok(Json::Text(text.into()))
    }

    fn visit_str<E>(self, text: &str) -> std::result::Result<Json<'de>, E> {
        Ok(Json::Text(text.to_owned().into()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> std::result::Result<Json<'de>, A::Error> {
        self.descend()?;
        let mut numbers = vec![];
        let mut items = vec![];
        while let Some(item) = list.next_element_seed(&mut *self)? {
            match item {
                Json::Number(value) if items.is_empty() => numbers.push(value),
                item => items.extend(numbers.drain(..).map(Json::Number).chain([item])),
            }
        }
        self.depth -= 1;
        numbers.shrink_to_fit();
        Ok(if items.is_empty() { Json::Numbers(numbers) } else { Json::List(items) })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut object: A) -> std::result::Result<Json<'de>, A::Error> {
        self.descend()?;
        let mut members = vec![];
        while let Some(Json::Text(key)) = object.next_key_seed(&mut *self)? {
            self.values -= 1;
            members.push((key, object.next_value_seed(&mut *self)?));
        }
        self.depth -= 1;
        Ok(Json::Object(members))
    }
}

/// Larger whole numbers are kept as text, so that long identifiers keep all their digits.
const EXACT: u64 = 1 << 53;
