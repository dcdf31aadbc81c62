//! A named value for each node, edge or record. Writers emit attributes without knowing which there are.

use std::collections::HashSet;

use serde::{Serialize, Serializer};

/// One column of values, under a name that may be a user's.
#[derive(Clone, Debug)]
pub struct Attribute<'a> {
    pub name: String,
    pub values: Values<'a>,
}

/// The values of an [`Attribute`]. NaN and `None` stand for no value.
#[derive(Clone, Debug)]
pub enum Values<'a> {
    Numbers(Vec<f64>),
    Integers(Vec<usize>),
    Text(Vec<Option<&'a str>>),
    /// Names that JSON gives as numbers, where they are numbers.
    Numerals(Vec<&'a str>),
}

/// One of an attribute's values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Value<'a> {
    Number(f64),
    Integer(usize),
    Text(&'a str),
    Absent,
}

impl<'a> Attribute<'a> {
    pub fn new(name: impl Into<String>, values: Values<'a>) -> Self {
        Self { name: name.into(), values }
    }

    pub fn numbers(name: impl Into<String>, values: impl IntoIterator<Item = f64>) -> Self {
        Self::new(name, Values::Numbers(values.into_iter().collect()))
    }

    pub fn integers(name: impl Into<String>, values: impl IntoIterator<Item = usize>) -> Self {
        Self::new(name, Values::Integers(values.into_iter().collect()))
    }

    pub fn text(name: impl Into<String>, values: impl IntoIterator<Item = &'a str>) -> Self {
        Self::new(name, Values::Text(values.into_iter().map(Some).collect()))
    }

    pub fn count(&self) -> usize {
        match &self.values {
            Values::Numbers(values) => values.len(),
            Values::Integers(values) => values.len(),
            Values::Text(values) => values.len(),
            Values::Numerals(values) => values.len(),
        }
    }

    pub fn is_number(&self) -> bool {
        matches!(self.values, Values::Numbers(_) | Values::Integers(_))
    }

    /// Its values, if they are reals.
    pub fn as_numbers(&self) -> Option<&[f64]> {
        if let Values::Numbers(values) = &self.values { Some(values) } else { None }
    }

    pub fn get(&self, row: usize) -> Value<'a> {
        match &self.values {
            Values::Numbers(values) if values[row].is_finite() => Value::Number(values[row]),
            Values::Numbers(_) => Value::Absent,
            Values::Integers(values) => Value::Integer(values[row]),
            Values::Text(values) => values[row].map_or(Value::Absent, Value::Text),
            Values::Numerals(names) => match names[row].parse::<u32>() {
                Ok(number) if number.to_string() == names[row] => Value::Integer(number as usize),
                _ => Value::Text(names[row]),
            },
        }
    }

    /// The attribute with only these rows, in this order.
    #[must_use]
    pub fn select(&self, rows: &[usize]) -> Self {
        fn pick<T: Copy>(values: &[T], rows: &[usize]) -> Vec<T> {
            rows.iter().map(|&row| values[row]).collect()
        }
        let values = match &self.values {
            Values::Numbers(values) => Values::Numbers(pick(values, rows)),
            Values::Integers(values) => Values::Integers(pick(values, rows)),
            Values::Text(values) => Values::Text(pick(values, rows)),
            Values::Numerals(values) => Values::Numerals(pick(values, rows)),
        };
        Self::new(&self.name, values)
    }

    /// Gives the prefix `attribute_` to each one whose name is `taken`, or is that of an earlier one.
    pub fn avoid_names(attributes: &mut [Self], taken: &[&str]) {
        let mut seen: HashSet<String> = taken.iter().map(|&name| name.to_owned()).collect();
        let clashing: Vec<&mut Self> = attributes.iter_mut().filter(|each| !seen.insert(each.name.clone())).collect();
        for attribute in clashing {
            while !seen.insert(attribute.name.clone()) {
                attribute.name.insert_str(0, "attribute_");
            }
        }
    }

    /// Puts tables with the same columns one under another.
    pub fn stack(tables: impl IntoIterator<Item = Vec<Self>>) -> Vec<Self> {
        let append = |mut upper: Vec<Self>, lower: Vec<Self>| {
            for (upper, lower) in upper.iter_mut().zip(lower) {
                match (&mut upper.values, lower.values) {
                    (Values::Numbers(upper), Values::Numbers(lower)) => upper.extend(lower),
                    (Values::Integers(upper), Values::Integers(lower)) => upper.extend(lower),
                    (Values::Text(upper), Values::Text(lower)) => upper.extend(lower),
                    (Values::Numerals(upper), Values::Numerals(lower)) => upper.extend(lower),
                    _ => unreachable!("stacked tables have the same columns"),
                }
            }
            upper
        };
        tables.into_iter().reduce(append).unwrap_or_default()
    }
}

impl Serialize for Value<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self::Number(value) => serializer.serialize_f64(value),
            Self::Integer(value) => serializer.serialize_u64(value as u64),
            Self::Text(text) => serializer.serialize_str(text),
            Self::Absent => serializer.serialize_none(),
        }
    }
}
