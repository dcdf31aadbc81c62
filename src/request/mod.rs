//! From what a user sent to a checked problem. The server and `glen fit` both come this way.

mod columns;
mod dates;
mod error;
mod escaped;
mod input;
mod join;
mod parameters;
mod side;
mod source;
mod study;
mod warnings;

pub(crate) use columns::ColumnFacts;
pub(crate) use error::{Error, Kind, Result, excerpt, size};
pub(crate) use input::Input;
pub(crate) use join::RowMatch;
pub(crate) use parameters::{
    Fields, JsonError, MAX_VALUE_BYTES, Parameter, Raw, Scope, Shape, Upload, unknown_parameter,
};
use serde::Deserialize;
pub(crate) use side::{Contents, Given, Plain, Role, SideInputs, params, split_params};
pub(crate) use source::{Source, is_id};
pub(crate) use study::{Checked, Study};
use utoipa::ToSchema;
pub(crate) use warnings::{is_new, merge_warnings};

use self::parameters::{Columns, Converted, FileContent, Numbers, Rows, convert};
use crate::{formats::read::ReadOptions, solver::Settings};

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
    /// Depth or duration, for counts: a number for each signal or each cell (a list, a file or a data set's id), `total` for each signal's sum, `total:COLUMN` for its sum within each value of a node column, or `samples:COLUMN`.
    #[schema(value_type = Option<Numbers>)]
    exposure: Option<Raw>,
    /// The totals of the binomial family: one number, or one for each signal or each cell (a list, a file or a data set's id).
    #[schema(value_type = Option<Numbers>)]
    binomial_n: Option<Raw>,
    /// An adjacency matrix for the first graph step of `glen`, `glen-vi` or `glen-tv`: rows, a file, or the id of a job or a data set.
    #[schema(value_type = Option<Numbers>)]
    initial_graph: Option<Raw>,
    /// A table that describes the signals, for `covariates`, `group`, `subject` and `exposure`: a file, an object of columns or a data set's id. Its rows are matched by name, or by position where it has no names.
    #[schema(value_type = Option<Columns>)]
    samples: Option<Raw>,
    /// A table that describes the nodes, such as their taxonomy or their `assay`, given and matched as `samples` is.
    #[schema(value_type = Option<Columns>)]
    node_attributes: Option<Raw>,
}

/// The parameters that only a data set takes.
#[derive(Deserialize, ToSchema)]
struct Retention {
    /// Delete the data set with its last job, or after a day with none. Default: false.
    temporary: Option<bool>,
}

/// A request whose values all have the right types. Its tables are not read yet.
pub(crate) struct Request {
    pub name: Option<String>,
    pub settings: Settings,
    pub options: ReadOptions,
    pub data: Source,
    pub side_inputs: SideInputs<Source>,
}

/// A request whose lists are still text, so that memory can be reserved for them.
pub(crate) struct PackedRequest {
    pub is_temporary: bool,
    pub data: Source,
    name: Option<String>,
    settings: Converted,
    options: Converted,
    side_inputs: SideInputs<Source>,
}

impl PackedRequest {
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
            samples: fields.take("samples"),
            node_attributes: fields.take("node_attributes"),
        };
        let settings = fields.take_all::<Settings>()?;
        let options = fields.take_all::<ReadOptions>()?;
        let Retention { temporary } = fields.take_all::<Retention>()?.parse()?;
        let name = sources.name.map(|raw| convert::text("name", raw)).transpose()?;
        if name.as_ref().is_some_and(|name| name.chars().count() > MAX_NAME_CHARS) {
            return Err(Error::parameter("name", format!("`name` must have at most {MAX_NAME_CHARS} characters.")));
        }
        let data = match (sources.file, sources.dataset, sources.data) {
            (Some(Raw::File(file)), None, None) | (None, None, Some(Raw::File(file))) => Source::File(file.into()),
            (Some(_), None, None) => {
                let detail = "`file` must be a file in a multipart form, as with curl -F file=@counts.csv. \
                              In JSON, give the numbers as `data`.";
                return Err(Error::parameter("file", detail));
            }
            (None, Some(id), None) => Source::Stored(convert::text("dataset", id)?.trim().to_owned()),
            (None, None, Some(Raw::Text(json) | Raw::Json(json))) => Source::Inline(json.into()),
            (None, None, None) => return Err(Error::invalid("missing_data", fields.scope().missing_data())),
            _ => return Err(Error::invalid("conflicting_data", "Give only one of `file`, `dataset` and `data`.")),
        };
        if let (Source::Stored(_), Some(option)) = (&data, options.first_name()) {
            let detail = format!(
                "`{option}` says how to read a file, and this data set has been read. Upload it again with `{option}`."
            );
            return Err(Error::invalid("unused_parameter", detail).about(option));
        }
        let given =
            [sources.exposure, sources.binomial_n, sources.initial_graph, sources.samples, sources.node_attributes];
        let side_inputs = Role::ALL
            .into_iter()
            .zip(given)
            .filter_map(|(role, raw)| Some(role.parse(raw?).map(|given| (role, given))));
        let side_inputs = side_inputs.collect::<Result<_>>()?;
        Ok(Self { is_temporary: temporary.unwrap_or(false), data, name, settings, options, side_inputs })
    }

    /// What its lists take from [`Self::unpack`] until the job is stored.
    pub fn list_memory(&self) -> u64 {
        self.settings.memory() + self.options.memory()
    }

    /// Blocks.
    pub fn unpack(&self) -> Result<Request> {
        let mut settings: Settings = self.settings.parse()?;
        // As in a form, where an empty field is not given.
        for column in [&mut settings.group, &mut settings.subject, &mut settings.assay, &mut settings.aggregate] {
            column.take_if(|name| name.is_empty());
        }
        settings.subset.take_if(|columns| columns.is_empty());
        Ok(Request {
            name: self.name.clone(),
            settings,
            options: self.options.parse()?,
            data: self.data.clone(),
            side_inputs: self.side_inputs.clone(),
        })
    }
}
