//! The parameters whose value can be a table, and their form in a job's `params`.

use std::sync::Arc;

use serde_json::Value;

use super::{Error, Raw, Result, Source, excerpt, is_id};
use crate::{
    formats::read::{Attributes, Reading},
    results::RawObject,
    solver::Settings,
};

/// A parameter whose value can be a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Exposure,
    BinomialN,
    InitialGraph,
    Samples,
    NodeAttributes,
}

impl Role {
    pub const ALL: [Self; 5] =
        [Self::Exposure, Self::BinomialN, Self::InitialGraph, Self::Samples, Self::NodeAttributes];

    pub fn name(self) -> &'static str {
        match self {
            Self::Exposure => "exposure",
            Self::BinomialN => "binomial_n",
            Self::InitialGraph => "initial_graph",
            Self::Samples => "samples",
            Self::NodeAttributes => "node_attributes",
        }
    }

    /// Whether its table has columns that describe an axis of the data, rather than a matrix of numbers.
    pub fn describes(self) -> bool {
        matches!(self, Self::Samples | Self::NodeAttributes)
    }

    pub(super) fn refuse(self, given: &str) -> Error {
        let takes = match self {
            Self::Exposure => "`total`, `total:COLUMN`, `samples:COLUMN`, a list of numbers, a file or a data set's id",
            Self::BinomialN => "a number, a list of numbers, a file or a data set's id",
            Self::InitialGraph => "an adjacency matrix, a file or a job's id",
            Self::Samples | Self::NodeAttributes => "a file, a JSON object of columns or a data set's id",
        };
        Error::parameter(self.name(), format!("`{}` must be {takes}, not `{}`.", self.name(), excerpt(given)))
    }

    /// The refusal of descriptions where numbers belong.
    pub(super) fn refuse_descriptions(self) -> Error {
        let depth =
            if self == Self::Exposure { ", and name a column of depths with `exposure=samples:COLUMN`" } else { "" };
        let detail = format!(
            "`{}` was given a table of descriptions, and takes only numbers. Give that table as `samples`{depth}.",
            self.name()
        );
        Error::invalid("describes_samples", detail).about(self.name())
    }

    pub(super) fn parse(self, raw: Raw) -> Result<Given<Source>> {
        let text = match raw {
            Raw::File(file) => return Ok(Given::Table(Source::File(file.into()))),
            // R's jsonlite puts a single value in a list.
            Raw::Json(json) => match serde_json::from_str::<(String,)>(&json).map(|(text,)| text) {
                Ok(text) => text,
                Err(_) => serde_json::from_str(&json).unwrap_or(json),
            },
            Raw::Text(text) => text,
        };
        let text = text.trim();
        match (self, Plain::parse(text)) {
            (Self::Exposure, Some(plain)) | (Self::BinomialN, Some(plain @ Plain::Number(_))) => {
                Ok(Given::Plain(plain))
            }
            _ if text.starts_with(['[', '{']) => Ok(Given::Table(Source::Inline(text.to_owned().into()))),
            _ if is_id(text) => Ok(Given::Table(Source::Stored(text.to_owned()))),
            _ => Err(self.refuse(text)),
        }
    }
}

/// The value of a [`Role`]. `T` stands for a table: its source, its id or its contents.
#[derive(Clone)]
pub(crate) enum Given<T> {
    Plain(Plain),
    Table(T),
}

pub(crate) type SideInputs<T> = Vec<(Role, Given<T>)>;

/// A value that is no table.
#[derive(Clone)]
pub(crate) enum Plain {
    Number(f64),
    Total,
    /// `total:COLUMN`
    TotalWithin(String),
    /// `samples:COLUMN`
    SampleColumn(String),
}

impl Plain {
    pub fn parse(text: &str) -> Option<Self> {
        match text.split_once(':') {
            Some(("total", column)) => Some(Self::TotalWithin(column.trim().to_owned())),
            Some(("samples", column)) => Some(Self::SampleColumn(column.trim().to_owned())),
            _ if text == "total" => Some(Self::Total),
            _ => {
                let number = text.parse().or_else(|_| serde_json::from_str(text).map(|(number,): (f64,)| number));
                number.ok().filter(|number| number.is_finite()).map(Self::Number)
            }
        }
    }

    fn to_json(&self) -> Value {
        match self {
            Self::Number(number) => (*number).into(),
            Self::Total => "total".into(),
            Self::TotalWithin(column) => format!("total:{column}").into(),
            Self::SampleColumn(column) => format!("samples:{column}").into(),
        }
    }
}

/// A table that has been read.
#[derive(Clone)]
pub(crate) enum Contents {
    Matrix(Arc<Reading>),
    Descriptions(Arc<Attributes>),
}

impl Contents {
    /// About the memory that it holds.
    pub fn bytes(&self) -> u64 {
        match self {
            Self::Matrix(reading) => reading.table.bytes(),
            Self::Descriptions(table) => (64 * table.rows * (table.columns.len() + 1)) as u64,
        }
    }
}

/// Every value that a fit uses, with tables by their ids or file names.
pub(crate) fn params(settings: &Settings, side_inputs: &SideInputs<String>) -> RawObject {
    let mut params = RawObject::of_given(settings);
    for (role, given) in side_inputs {
        let value = match given {
            Given::Plain(plain) => plain.to_json(),
            Given::Table(name) => name.as_str().into(),
        };
        params.push(role.name(), &value);
    }
    params
}

/// The inverse of [`params`].
pub(crate) fn split_params(params: &RawObject) -> Result<(Settings, SideInputs<String>)> {
    let given = |value: Value| match value {
        Value::String(text) => Plain::parse(&text).map_or(Given::Table(text), Given::Plain),
        number => Given::Plain(Plain::Number(number.as_f64().unwrap_or(f64::NAN))),
    };
    let mut side_inputs = Vec::new();
    for (role, value) in Role::ALL.into_iter().filter_map(|role| Some((role, params.get(role.name())?))) {
        side_inputs.push((role, given(serde_json::from_str(value.get())?)));
    }
    let is_setting = |name: &str| Role::ALL.iter().all(|role| role.name() != name);
    Ok((params.parse(is_setting).map_err(Error::corrupt)?, side_inputs))
}
