//! The data with its other tables lined up, and from there a problem that is ready to solve.

use std::sync::Arc;

use super::{
    Contents, Error, Given, Kind, Plain, Result, Role, SideInputs,
    dates::as_days,
    escaped::with_own_names,
    join::{self, RowMatch},
    warnings::{ColumnWarnings, TableWarnings},
};
use crate::{
    formats::read::{self, Data, Limits, Matched, Named, Reading},
    results::StoredFit,
    solver::{
        Cells, Column, Entries, Exposure, Inputs, Invalid, Method, Monitor, NodeSelection, Preparation, Prepared,
        Problem, Rows, Settings, Stopped, Warning,
    },
};

/// Up to this size of its results, the solver is given the whole table, and gives the nodes that it leaves out their
/// own values as `denoised`.
const WHOLE_BYTES: u64 = 1 << 30;
const WHOLE_BYTES_WITH_TOP_NODES: u64 = 256 << 20;

pub(crate) struct Study {
    data: Arc<Reading>,
    inputs: Inputs,
    /// Those of the other tables, and of joining them.
    side_warnings: Vec<Warning>,
    column_warnings: ColumnWarnings,
    /// The memory of all the tables, as they were read.
    table_bytes: u64,
    pub samples: Option<RowMatch>,
    pub node_attributes: Option<RowMatch>,
}

impl Entries for Data {
    fn shape(&self) -> (usize, usize) {
        self.shape()
    }

    fn for_each(&self, visit: impl FnMut(usize, usize, f64)) {
        self.for_each_entry(visit);
    }
}

impl Rows for Data {
    fn for_each_of(&self, node: usize, mut visit: impl FnMut(usize, f64)) {
        match self {
            Self::Dense(table) => table.values().for_each_of(node, visit),
            Self::Sparse(table) => {
                let (signals, values) = table.row(node);
                signals.iter().zip(values).for_each(|(&signal, &value)| visit(signal as usize, value));
            }
        }
    }
}

impl Study {
    /// Matches the other tables to the data. Blocks.
    pub fn new(data: Arc<Reading>, side_inputs: SideInputs<Contents>, limits: &Limits) -> Result<Self> {
        let mut inputs = Inputs::default();
        inputs.samples.clone_from(&data.sample_columns);
        inputs.node_attributes.clone_from(&data.node_columns);
        inputs.is_binned = data.read_as.bin.is_some();
        let table_bytes = data.table.bytes();
        let column_warnings = ColumnWarnings::of_data(&data);
        let mut study = Self {
            data,
            inputs,
            side_warnings: Vec::new(),
            column_warnings,
            table_bytes,
            samples: None,
            node_attributes: None,
        };
        for (role, given) in side_inputs {
            let added = match given {
                Given::Plain(plain) => study.add_plain(role, plain),
                Given::Table(contents) => study.add_table(role, &contents, limits),
            };
            added.map_err(|error| error.about(role.name()))?;
        }
        Ok(study)
    }

    fn add_plain(&mut self, role: Role, plain: Plain) -> Result<()> {
        match (role, plain) {
            (Role::Exposure, plain) => {
                self.inputs.exposure = Some(match plain {
                    Plain::Number(x) => Exposure::Given(Cells::Constant(x)),
                    Plain::Total => Exposure::Total,
                    Plain::TotalWithin(column) => Exposure::TotalWithin(column),
                    Plain::SampleColumn(column) => Exposure::SampleColumn(column),
                });
            }
            (Role::BinomialN, Plain::Number(n)) => self.inputs.binomial_n = Some(Cells::Constant(n)),
            _ => return Err(role.refuse("a single value")),
        }
        Ok(())
    }

    fn add_table(&mut self, role: Role, contents: &Contents, limits: &Limits) -> Result<()> {
        self.table_bytes += contents.bytes();
        let warnings = match contents {
            Contents::Matrix(reading) => &reading.warnings,
            Contents::Descriptions(table) => &table.warnings,
        };
        self.side_warnings.extend(read::side_warnings(role.name(), warnings));
        let table = match (contents, role.describes()) {
            (Contents::Matrix(other), false) => return self.add_matrix(role, other, limits),
            (Contents::Descriptions(_), false) => return Err(role.refuse_descriptions()),
            (Contents::Matrix(other), true) => &join::as_attributes(role, other, &self.data, limits)?,
            (Contents::Descriptions(table), true) => &**table,
        };
        let joined = join::join(role, table, &self.data)?;
        self.column_warnings.add(role, table);
        self.side_warnings.extend(joined.warnings);
        if role == Role::Samples {
            self.inputs.samples = joined.columns;
            self.samples = Some(joined.rows);
        } else {
            self.inputs.node_attributes = joined.columns;
            self.node_attributes = Some(joined.rows);
        }
        Ok(())
    }

    fn add_matrix(&mut self, role: Role, other: &Reading, limits: &Limits) -> Result<()> {
        let named = Named { labels: self.data.table.labels(), read_as: &self.data.read_as };
        let table = other.table.dense(limits)?;
        // Lining it up makes a copy.
        self.table_bytes += 8 * table.values().len() as u64;
        limits.check_memory(self.table_bytes)?;
        if role == Role::InitialGraph {
            let Matched { values, warning } = read::match_graph(role.name(), named, &table, &other.read_as)?;
            self.side_warnings.extend(warning);
            self.inputs.initial_graph = Some(values);
            return Ok(());
        }
        let Matched { values, warning } = read::match_cells(role.name(), named, &table, &other.read_as)?;
        self.side_warnings.extend(warning);
        match role {
            Role::Exposure => self.inputs.exposure = Some(Exposure::Given(values)),
            _ => self.inputs.binomial_n = Some(values),
        }
        Ok(())
    }

    pub fn sample_columns(&self) -> &[Column] {
        &self.inputs.samples
    }

    pub fn node_columns(&self) -> &[Column] {
        &self.inputs.node_attributes
    }

    /// Those from reading and joining the tables.
    pub fn warnings(&self, settings: &Settings) -> Vec<Warning> {
        [&self.data.warnings[..], &self.side_warnings, &self.column_warnings.of_used(settings, &self.inputs)].concat()
    }

    /// Checks everything that can be checked without fitting. Blocks.
    ///
    /// The data is copied only if the caller keeps a reference to it.
    pub fn check(self, settings: &Settings, limits: &Limits) -> Result<Checked> {
        let Self { data, mut inputs, mut side_warnings, column_warnings, table_bytes, .. } = self;
        side_warnings.extend(column_warnings.of_used(settings, &inputs));
        let labels = data.table.labels();
        let table_bytes = table_bytes.saturating_add(Preparation::memory(labels, settings, &inputs));
        limits.check_memory(table_bytes)?;
        let settings = with_own_names(settings, labels);
        inputs.rank = settings.aggregate.as_ref().and_then(|name| read::rank_of(&inputs.node_attributes, name));
        let preparation = Preparation::new(&data.table, labels, &settings, &mut inputs)?;
        side_warnings.extend(as_days(&mut inputs.samples, &settings));
        let table_warnings =
            TableWarnings { data: data.warnings.clone(), read_as: data.read_as.clone(), side: side_warnings };
        let prepared = Prepared::new(&data.table, labels, &preparation);
        let settings = &*with_own_names(&settings, prepared.labels());

        let (nodes, columns) = prepared.shape();
        let whole_bytes = result_bytes(nodes, columns, 1, settings);
        let is_large =
            whole_bytes > if settings.top_nodes.is_some() { WHOLE_BYTES_WITH_TOP_NODES } else { WHOLE_BYTES };
        let reserve = |rows: usize| -> Result<u64> {
            let cells = limits.check_cells(&[rows, columns])?;
            let bytes = table_bytes.saturating_add(8 * cells as u64);
            Ok(limits.check_memory(bytes).map(|()| bytes)?)
        };
        // The input counts too, unless the problem's table is the input itself.
        let checked = |problem: Problem, rows: usize, is_copy: bool, whole: Option<WholeTable>| Checked {
            memory: problem.narrow_memory() + if is_copy { table_bytes } else { 0 },
            result_bytes: result_bytes(rows, columns, problem.graph_count(), settings),
            problem,
            whole,
            table_warnings,
        };

        if is_large || nodes > limits.max_nodes {
            let selection = NodeSelection::new(&prepared, prepared.labels(), settings, &inputs, preparation.clone())?;
            check_nodes(selection.fitted(), nodes, limits)?;
            let saves_much =
                2 * selection.fitted() <= nodes || settings.top_nodes.is_some() || nodes > Limits::default().max_nodes;
            if is_large && saves_much && selection.fitted() < nodes {
                let rows = selection.rows();
                let count = rows.len();
                let held = reserve(count)?;
                let part = prepared.table(&rows)?;
                let problem = beside(held, limits, |spare| selection.problem(part, settings, &inputs, spare))?;
                let whole =
                    WholeTable { names: prepared.labels().nodes.clone(), rows, attributes: inputs.node_attributes };
                return Ok(checked(problem, count, true, Some(whole)));
            }
        }
        let is_copy = matches!(data.table, Data::Sparse(_)) || !preparation.is_idle();
        let held = if is_copy || Arc::strong_count(&data) > 1 { reserve(nodes)? } else { table_bytes };
        let table = if preparation.is_idle() {
            drop(prepared);
            match Arc::try_unwrap(data) {
                Ok(own) => own.table.into_dense(limits)?,
                Err(shared) => shared.table.dense(limits)?.into_owned(),
            }
        } else {
            prepared.table(&(0..nodes).collect::<Vec<_>>())?
        };
        let problem = beside(held, limits, |spare| Problem::within(table, settings, inputs, preparation, spare))?;
        Ok(checked(problem, nodes, is_copy, None))
    }
}

/// Gives `check` the memory that is left beside the bytes that are `held`.
fn beside(held: u64, limits: &Limits, check: impl FnOnce(u64) -> Result<Problem, Invalid>) -> Result<Problem> {
    check(limits.max_memory.saturating_sub(held)).map_err(|invalid| match invalid.needs_memory {
        Some(bytes) => Error { kind: Kind::TooLarge, needs_memory: Some(held.saturating_add(bytes)), ..invalid.into() },
        None => invalid.into(),
    })
}

fn check_nodes(fitted: usize, nodes: usize, limits: &Limits) -> Result<()> {
    if fitted <= limits.max_nodes {
        return Ok(());
    }
    let detail = format!(
        "{fitted} of the table's {nodes} nodes would be fitted, and the limit is {}. Fit fewer with `top_nodes`, \
         `min_prevalence` or `exclude_nodes`, or raise the limit on nodes. If the nodes are on the other axis, say so with `nodes`.",
        limits.max_nodes
    );
    Err(Error::new(Kind::TooLarge, "too_many_nodes", detail))
}

/// The most that the results' matrices can take: three of the data's shape, and some square ones for each graph.
fn result_bytes(nodes: usize, columns: usize, graphs: usize, settings: &Settings) -> u64 {
    let squares = if settings.method == Some(Method::GlenSigned) { 4 } else { 2 };
    let row = (3 * columns as u64).saturating_add((squares * graphs as u64).saturating_mul(nodes as u64));
    row.saturating_mul(8 * nodes as u64)
}

/// A fit that is ready to run.
pub(crate) struct Checked {
    pub problem: Problem,
    /// An upper estimate of the memory that loading and solving it take.
    pub memory: u64,
    pub result_bytes: u64,
    /// Present if the problem has only some of the nodes.
    whole: Option<WholeTable>,
    table_warnings: TableWarnings,
}

struct WholeTable {
    names: Vec<String>,
    /// The places of the problem's nodes among `names`.
    rows: Vec<usize>,
    attributes: Vec<Column>,
}

impl Checked {
    /// What can be said before the fit.
    pub fn warnings(&self) -> Vec<Warning> {
        self.table_warnings.with(self.problem.warnings())
    }

    /// The result has every node of the data, and every warning. Blocks.
    pub fn solve(self, monitor: &dyn Monitor) -> Result<StoredFit, Stopped> {
        let mut fit = self.problem.solve_narrow(monitor)?;
        let preparation = self.problem.into_preparation();
        fit.warnings = self.table_warnings.with(&fit.warnings);
        let mut stored = StoredFit::new(fit);
        if let Some(WholeTable { names, rows, attributes }) = self.whole {
            stored = stored.widen(names, &rows, attributes);
        }
        if let Some(places) = preparation.column_places() {
            stored.keep_column_places(places);
        }
        if let Some(members) = preparation.members() {
            stored.keep_members(members);
        }
        Ok(stored)
    }
}
