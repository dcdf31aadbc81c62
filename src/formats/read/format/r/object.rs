//! An R object, as far as a table needs it.

use std::rc::Rc;

use crate::formats::read::array::packed::Packed;

pub type Members<'a> = Vec<(Rc<str>, Object<'a>)>;

/// A value and its attributes, which for an S4 object are its slots.
#[derive(Default)]
pub struct Object<'a> {
    pub value: Value<'a>,
    pub attributes: Members<'a>,
}

#[derive(Default)]
pub enum Value<'a> {
    /// `NULL`, a function, or anything else that holds no table.
    #[default]
    Other,
    Symbol(Rc<str>),
    Numbers(Numbers<'a>),
    Complex,
    /// `None` is `NA`.
    Strings(Vec<Option<String>>),
    List(Vec<Object<'a>>),
    Pairs(Members<'a>),
    /// Several objects may share one.
    Environment(Rc<Members<'a>>),
}

/// A vector of numbers that is still in its file.
#[derive(Clone, Copy)]
pub enum Numbers<'a> {
    Logical(Packed<'a>),
    Integer(Packed<'a>),
    Real(Packed<'a>),
    /// Such as `1:100`.
    Sequence {
        length: usize,
        first: f64,
        step: f64,
        is_integer: bool,
    },
}

const NA_INTEGER: f64 = i32::MIN as f64;

impl Numbers<'_> {
    pub fn len(self) -> usize {
        match self {
            Self::Logical(packed) | Self::Integer(packed) | Self::Real(packed) => packed.len(),
            Self::Sequence { length, .. } => length,
        }
    }

    /// NaN for `NA`, and past the end.
    pub fn get(self, i: usize) -> f64 {
        let value = match self {
            Self::Logical(packed) | Self::Integer(packed) => packed.get(i).filter(|&value| value != NA_INTEGER),
            Self::Real(packed) => packed.get(i),
            Self::Sequence { length, first, step, .. } => (i < length).then_some(first + step * i as f64),
        };
        value.unwrap_or(f64::NAN)
    }

    /// Unpacks as many numbers as `out` has room for.
    pub fn unpack(self, out: &mut [f64]) {
        match self {
            Self::Real(packed) => packed.unpack(out),
            Self::Logical(packed) | Self::Integer(packed) => {
                packed.unpack(out);
                out.iter_mut().filter(|value| **value == NA_INTEGER).for_each(|value| *value = f64::NAN);
            }
            Self::Sequence { .. } => out.iter_mut().enumerate().for_each(|(i, value)| *value = self.get(i)),
        }
    }
}

impl<'a> Object<'a> {
    pub fn attribute(&self, name: &str) -> Option<&Self> {
        self.attributes.iter().find(|(known, _)| **known == *name).map(|(_, value)| value)
    }

    /// A slot of a slot, and so on.
    pub fn slot(&self, path: &[&str]) -> Option<&Self> {
        path.iter().try_fold(self, |object, name| object.attribute(name))
    }

    pub fn numbers(&self) -> Option<Numbers<'a>> {
        if let Value::Numbers(numbers) = self.value { Some(numbers) } else { None }
    }

    pub fn strings(&self) -> Option<&[Option<String>]> {
        if let Value::Strings(strings) = &self.value { Some(strings) } else { None }
    }

    /// The strings, with `NA` as an empty one.
    pub fn names(&self) -> Option<Vec<String>> {
        Some(self.strings()?.iter().map(|name| name.clone().unwrap_or_default()).collect())
    }

    /// The first string.
    pub fn text(&self) -> Option<&str> {
        self.strings()?.first()?.as_deref()
    }

    pub fn items(&self) -> &[Self] {
        if let Value::List(items) = &self.value { items } else { &[] }
    }

    /// The items of a list, each with its name or else its position from 1.
    pub fn members(&self) -> impl Iterator<Item = (String, &Self)> {
        let names = self.attribute("names").and_then(Self::strings).unwrap_or_default();
        let name = |i: usize| {
            names.get(i).cloned().flatten().filter(|name| !name.is_empty()).unwrap_or_else(|| (i + 1).to_string())
        };
        self.items().iter().enumerate().map(move |(i, item)| (name(i), item))
    }

    pub fn member(&self, name: &str) -> Option<&Self> {
        self.members().find(|(known, _)| known == name).map(|(_, item)| item)
    }

    pub fn is(&self, class: &str) -> bool {
        self.attribute("class")
            .and_then(Self::strings)
            .is_some_and(|classes| classes.iter().flatten().take(16).any(|known| known == class))
    }

    pub fn len(&self) -> usize {
        match &self.value {
            Value::Numbers(numbers) => numbers.len(),
            Value::Strings(strings) => strings.len(),
            Value::List(items) => items.len(),
            _ => 0,
        }
    }

    /// The lengths of the axes of an array, or of one of the Matrix package's matrices.
    pub fn dimensions(&self) -> Option<Vec<usize>> {
        let lengths = self.attribute("dim").or_else(|| self.attribute("Dim"))?.numbers()?;
        Some((0..lengths.len().min(64)).map(|axis| lengths.get(axis) as usize).collect())
    }

    /// The list of each axis's names.
    pub fn dimnames(&self) -> Option<&Self> {
        self.attribute("dimnames").or_else(|| self.attribute("Dimnames"))
    }
}
