//! The course of a fit.

use std::io::Write;

use nalgebra::DMatrix;
use utoipa::ToSchema;

use crate::formats::write::records::{self, Records};
use crate::formats::write::{Attribute, Format};
use crate::results::catalog::shapes::TrialName;
use crate::results::declaration::{Declaration, schemas};
use crate::results::error::Error;
use crate::results::options::WHICH_GRAPH;
use crate::results::stored::{self, Dense, Matrices, Stored};
use crate::results::view::View;
use crate::solver::Iteration;

pub static HISTORY: Declaration = Declaration {
    name: "history",
    title: "Iterations",
    description: "The change and the objective at each iteration",
    formats: records::FORMATS,
    options: &[WHICH_GRAPH, &["escape"]],
    schemas: schemas::<History>,
    stores: Some(Stored {
        name: "history",
        part: stored::GRAPHS,
        take: |fit| Matrices::of_each_graph(fit, |graph| Some(table(&graph.history))),
    }),
    archived: &[Format::Csv],
    memory: |view| View::record_memory(view.layers.len() * view.fit.summary.iterations, 4),
    writer: write,
    ..Declaration::DEFAULT
};

/// The course of a fit.
#[derive(ToSchema)]
#[expect(dead_code, reason = "described, and never built")]
struct History {
    history: Vec<HistoryEntry>,
}

/// The state after one iteration.
#[derive(ToSchema)]
#[expect(dead_code, reason = "described, and never built")]
struct HistoryEntry {
    /// Present for a `per_trial` job, unless `trial` picked one.
    #[schema(nullable = false)]
    trial: Option<TrialName>,
    /// Present for a job with groups, unless `group` picked one.
    #[schema(nullable = false)]
    group: Option<String>,
    /// Counts from 1.
    iteration: usize,
    /// The relative change of the Laplacian. The first iteration has none.
    #[schema(required)]
    change: Option<f64>,
    /// The method's objective for each signal. Lower is better.
    #[schema(required)]
    objective: Option<f64>,
}

fn table(history: &[Iteration]) -> Dense {
    let columns = ["iteration", "change", "objective"].map(String::from).to_vec();
    let cells =
        history.iter().flat_map(|step| [step.iteration as f64, step.change.unwrap_or(f64::NAN), step.objective]);
    Dense { values: DMatrix::from_row_iterator(history.len(), columns.len(), cells), columns }
}

fn write(view: &View, out: &mut dyn Write) -> Result<(), Error> {
    let columns = view.records_of_each_graph(|layer| {
        let Dense { values, columns } = &view.fit.dense("history")[layer];
        let column = |(index, name)| Attribute::numbers(name, values.column(index).iter().copied());
        columns.iter().enumerate().map(column).collect()
    });
    view.write_records(&Records::new("history", columns), out)
}
