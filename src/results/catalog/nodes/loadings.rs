//! How strongly each hidden factor moves each node.

use std::io::Write;

use utoipa::ToSchema;

use crate::formats::write::Format;
use crate::formats::write::array::{self, Axis, Cells};
use crate::results::catalog::shapes::MatrixValues;
use crate::results::declaration::{Declaration, schemas};
use crate::results::error::Error;
use crate::results::options::WHICH_GRAPH;
use crate::results::stored::{self, Matrices, Stored};
use crate::results::view::View;

pub static LOADINGS: Declaration = Declaration {
    name: "loadings",
    title: "Loadings",
    description: "How strongly each hidden factor moves each node\n\nFor `glen-signed` with `hidden_factors`.",
    formats: array::FORMATS,
    options: &[WHICH_GRAPH, &["nodes", "escape"]],
    schemas: schemas::<Loadings>,
    stores: Some(Stored {
        name: "loadings",
        part: stored::GRAPHS,
        take: |fit| {
            Matrices::of_each_graph(fit, |graph| Some(graph.loadings.clone().filter(|all| !all.is_empty())?.into()))
        },
    }),
    way_out: |_| "Run the job with `method=glen-signed` and `hidden_factors`.".to_owned(),
    archived: &[Format::Csv],
    writer: write,
    ..Declaration::DEFAULT
};

/// A matrix of nodes x hidden factors.
#[derive(ToSchema)]
#[expect(dead_code, reason = "described, and never built")]
struct Loadings {
    /// Present for a `per_trial` job, unless `trial` picked one.
    #[schema(nullable = false)]
    trials: Option<Vec<String>>,
    /// Present for a job with groups, unless `group` picked one.
    #[schema(nullable = false)]
    groups: Option<Vec<String>>,
    nodes: Vec<String>,
    factors: Vec<String>,
    values: MatrixValues,
}

fn write(view: &View, out: &mut dyn Write) -> Result<(), Error> {
    let layers = &view.fit.dense("loadings")[view.layers.clone()];
    let count = layers.iter().map(|loadings| loadings.values.ncols()).max().unwrap_or(0);
    let names: Vec<String> = (1..=count).map(|number| format!("factor_{number}")).collect();
    let cell = |layer: usize, node: usize, factor: usize| {
        view.nodes.rows[node].and_then(|row| layers[layer].values.get((row, factor))).copied().unwrap_or(f64::NAN)
    };
    let columns = Axis { key: "factors", heading: "factor", names: &names };
    view.write_layers("loadings", Cells::Rectangular { columns, cell: Box::new(cell) }, out)
}
