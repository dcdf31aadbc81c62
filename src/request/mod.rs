//! From what a user sent to a checked problem. The server and `glen fit` both come this way.

mod convert;
mod error;
mod fields;
mod input;
mod parameters;
mod source;

use std::sync::Arc;

pub(crate) use convert::MAX_VALUE_BYTES;
pub(crate) use error::{Error, Kind, Result, excerpt, size};
pub(crate) use fields::{Fields, JsonError, Raw, Upload};
pub(crate) use input::Input;
pub(crate) use parameters::{Parameter, Scope, Shape, unknown_parameter};
use serde_json::{Map, Value};
pub(crate) use source::{Source, is_id};
use utoipa::ToSchema;

use self::parameters::{FileContent, Numbers, Rows};
use crate::{
    formats::read::{self, Named, ReadOptions, Reading},
    solver::{Cells, Exposure, Inputs, Problem, Settings, Warning},
};

const MAX_NAME_CHARS: usize = 500;

/// The parameters that say what to fit. The rest are [`Settings`] and [`ReadOptions`].
#[derive(ToSchema)]
struct Sources {
    /// The table, in any format that glen reads.
    #[schema(value_type = Option<FileContent>)]
    file: Option<Raw>,
    /// The id of a data set.
    #[schema(value_type = Option<String>)]
    dataset: Option<Raw>,
    /// The table itself: a row of numbers for each node, with null for missing, or a list of such tables for trials.
    #[schema(value_type = Option<Rows>)]
    data: Option<Raw>,
    /// A label.
    #[schema(value_type = Option<String>)]
    name: Option<Raw>,
    /// Depth or duration, for counts: a number for each signal or each cell (a list, a file or a data set's id), or `total` for each signal's sum.
    #[schema(value_type = Option<Numbers>)]
    exposure: Option<Raw>,
    /// The totals of the binomial family: one number, or one for each signal or each cell (a list, a file or a data set's id).
    #[schema(value_type = Option<Numbers>)]
    binomial_n: Option<Raw>,
    /// An adjacency matrix for the first graph step of `glen`, `glen-vi` or `glen-tv`: rows, a file, or the id of a job or a data set.
    #[schema(value_type = Option<Numbers>)]
    initial_graph: Option<Raw>,
}

/// A parameter whose value can be a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Exposure,
    BinomialN,
    InitialGraph,
}

impl Role {
    const ALL: [Self; 3] = [Self::Exposure, Self::BinomialN, Self::InitialGraph];

    pub fn name(self) -> &'static str {
        match self {
            Self::Exposure => "exposure",
            Self::BinomialN => "binomial_n",
            Self::InitialGraph => "initial_graph",
        }
    }

    fn refuse(self, given: &str) -> Error {
        let takes = match self {
            Self::Exposure => "`total`, a list of numbers, a file or a data set's id",
            Self::BinomialN => "a number, a list of numbers, a file or a data set's id",
            Self::InitialGraph => "an adjacency matrix, a file or a job's id",
        };
        Error::parameter(self.name(), format!("`{}` must be {takes}, not `{}`.", self.name(), excerpt(given)))
    }
}

/// The value of a [`Role`]. `T` stands for a table: its source, its id or its contents.
pub(crate) enum Given<T> {
    Plain(Plain),
    Table(T),
}

#[derive(Clone, Copy)]
pub(crate) enum Plain {
    Number(f64),
    Total,
}

impl<T> Given<T> {
    pub fn into_table(self) -> Result<T, Plain> {
        match self {
            Self::Table(table) => Ok(table),
            Self::Plain(plain) => Err(plain),
        }
    }
}

pub(crate) type SideInputs<T> = Vec<(Role, Given<T>)>;

/// A request whose values all have the right types. Its tables are not read yet.
pub(crate) struct Request {
    pub name: Option<String>,
    pub settings: Settings,
    pub options: ReadOptions,
    pub data: Source,
    pub side_inputs: SideInputs<Source>,
}

impl Request {
    /// Blocks, since a list may come as a file.
    pub fn parse(mut fields: Fields) -> Result<Self> {
        let sources = Sources {
            file: fields.take("file"),
            dataset: fields.take("dataset"),
            data: fields.take("data"),
            name: fields.take("name"),
            exposure: fields.take("exposure"),
            binomial_n: fields.take("binomial_n"),
            initial_graph: fields.take("initial_graph"),
        };
        let (settings, options): (Settings, ReadOptions) = (fields.take_all()?, fields.take_all()?);
        let name = sources.name.map(|raw| convert::text("name", raw)).transpose()?;
        if name.as_ref().is_some_and(|name| name.chars().count() > MAX_NAME_CHARS) {
            return Err(Error::parameter("name", format!("`name` must have at most {MAX_NAME_CHARS} characters.")));
        }
        let data = match (sources.file, sources.dataset, sources.data) {
            (Some(Raw::File(file)), None, None) | (None, None, Some(Raw::File(file))) => Source::File(file),
            (Some(_), None, None) => {
                let detail = "`file` must be a file in a multipart form, as with curl -F file=@counts.csv. \
                              In JSON, give the numbers as `data`.";
                return Err(Error::parameter("file", detail));
            }
            (None, Some(id), None) => Source::Stored(convert::text("dataset", id)?.trim().to_owned()),
            (None, None, Some(Raw::Text(json) | Raw::Json(json))) => Source::Inline(json),
            (None, None, None) => return Err(Error::invalid("missing_data", fields.scope().missing_data())),
            _ => return Err(Error::invalid("conflicting_data", "Give only one of `file`, `dataset` and `data`.")),
        };
        if let (Source::Stored(_), Some(option)) = (&data, given_fields(&options).keys().next()) {
            let detail = format!(
                "`{option}` says how to read a file, and this data set has been read. Upload it again with `{option}`."
            );
            return Err(Error::invalid("unused_parameter", detail).about(option));
        }
        let given = Role::ALL.into_iter().zip([sources.exposure, sources.binomial_n, sources.initial_graph]);
        let side_inputs = given.filter_map(|(role, raw)| Some(side_input(role, raw?).map(|given| (role, given))));
        Ok(Self { name, settings, options, data, side_inputs: side_inputs.collect::<Result<_>>()? })
    }
}

fn side_input(role: Role, raw: Raw) -> Result<Given<Source>> {
    let text = match raw {
        Raw::File(file) => return Ok(Given::Table(Source::File(file))),
        // R's jsonlite puts a single value in a list.
        Raw::Json(json) => match serde_json::from_str::<(String,)>(&json).map(|(text,)| text) {
            Ok(text) => text,
            Err(_) => serde_json::from_str(&json).unwrap_or(json),
        },
        Raw::Text(text) => text,
    };
    let text = text.trim();
    let number = text.parse().or_else(|_| serde_json::from_str(text).map(|(number,): (f64,)| number));
    match (role, number) {
        (Role::Exposure | Role::BinomialN, Ok(number)) if number.is_finite() => Ok(Given::Plain(Plain::Number(number))),
        (Role::Exposure, _) if text == "total" => Ok(Given::Plain(Plain::Total)),
        _ if text.starts_with(['[', '{']) => Ok(Given::Table(Source::Inline(text.to_owned()))),
        _ if is_id(text) => Ok(Given::Table(Source::Stored(text.to_owned()))),
        _ => Err(role.refuse(text)),
    }
}

/// Matches the second tables to the data, and checks everything. Also returns the warnings from reading the data.
///
/// The data is copied only if the caller keeps a reference to it.
pub(crate) fn problem(
    data: Arc<Reading>,
    settings: &Settings,
    side_inputs: SideInputs<Arc<Reading>>,
) -> Result<(Problem, Vec<Warning>)> {
    let mut inputs = Inputs::default();
    for (role, given) in side_inputs {
        let named = || Named { labels: data.table.labels(), read_as: &data.read_as };
        let about = |error| Error::from(error).about(role.name());
        let cells = |other: &Reading| {
            read::match_cells(role.name(), named(), &*other.table.dense(&read::Limits::default())?, &other.read_as)
                .map_err(about)
        };
        match (role, given) {
            (Role::Exposure, Given::Plain(Plain::Total)) => inputs.exposure = Some(Exposure::Total),
            (Role::Exposure, Given::Plain(Plain::Number(x))) => {
                inputs.exposure = Some(Exposure::Given(Cells::Constant(x)))
            }
            (Role::Exposure, Given::Table(other)) => inputs.exposure = Some(Exposure::Given(cells(&other)?)),
            (Role::BinomialN, Given::Plain(Plain::Number(n))) => inputs.binomial_n = Some(Cells::Constant(n)),
            (Role::BinomialN, Given::Table(other)) => inputs.binomial_n = Some(cells(&other)?),
            (Role::InitialGraph, Given::Table(other)) => {
                let graph = read::match_graph(
                    role.name(),
                    named(),
                    &*other.table.dense(&read::Limits::default())?,
                    &other.read_as,
                );
                inputs.initial_graph = Some(graph.map_err(about)?);
            }
            (_, Given::Plain(_)) => return Err(role.refuse("a single value")),
        }
    }
    let warnings = data.warnings.clone();
    let table = Arc::try_unwrap(data).map_or_else(|shared| shared.table.clone(), |own| own.table);
    Ok((Problem::new(table.into_dense(&read::Limits::default())?, settings, inputs)?, warnings))
}

/// The reader's warnings, then those of the solver that say something else.
pub(crate) fn merge_warnings(reader: &[Warning], solver: &[Warning]) -> Vec<Warning> {
    let is_new = |warning: &&Warning| reader.iter().all(|known| known.code != warning.code);
    reader.iter().chain(solver.iter().filter(is_new)).cloned().collect()
}

/// Every value that a fit uses, with tables by their ids or file names.
pub(crate) fn params(problem: &Problem, side_inputs: &SideInputs<String>) -> Map<String, Value> {
    let mut params = given_fields(problem.settings());
    for (role, given) in side_inputs {
        let value = match given {
            Given::Plain(Plain::Number(number)) => Value::from(*number),
            Given::Plain(Plain::Total) => "total".into(),
            Given::Table(name) => name.as_str().into(),
        };
        params.insert(role.name().to_owned(), value);
    }
    params
}

/// The inverse of [`params`].
pub(crate) fn split_params(mut params: Map<String, Value>) -> Result<(Settings, SideInputs<String>)> {
    let given = |value: Value| match value {
        Value::String(text) if text == "total" => Given::Plain(Plain::Total),
        Value::String(id) => Given::Table(id),
        number => Given::Plain(Plain::Number(number.as_f64().unwrap_or(f64::NAN))),
    };
    let side_inputs =
        Role::ALL.into_iter().filter_map(|role| Some((role, given(params.remove(role.name())?)))).collect();
    Ok((serde_json::from_value(params.into())?, side_inputs))
}

fn given_fields(value: &impl serde::Serialize) -> Map<String, Value> {
    match serde_json::json!(value) {
        Value::Object(fields) => fields.into_iter().filter(|(_, value)| !value.is_null()).collect(),
        _ => Map::new(),
    }
}
