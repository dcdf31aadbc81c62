//! `glen simulate`: signals and their true graph, by the paper's protocol.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::formats::write::{
    Format,
    array::{self, Array, Axis, Cells},
};
use crate::solver::{Family, numbered};
use crate::synthetic::{GraphModel, Simulation};

const FILES: [&str; 3] = ["signals.csv", "true_latent.csv", "true_laplacian.csv"];

#[derive(clap::Args)]
pub(super) struct Args {
    /// The folder to write to.
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The kind of graph: Erdős-Rényi, stochastic blocks or Watts-Strogatz.
    #[arg(long, alias = "model", default_value = "er", value_parser = choice(GraphModel::ALL))]
    graph: GraphModel,
    /// The number of nodes. Default: 20, or as many as there are names.
    #[arg(long)]
    nodes: Option<usize>,
    /// The nodes' names, separated by commas.
    #[arg(long, value_delimiter = ',', conflicts_with = "nodes")]
    node_names: Vec<String>,
    /// The number of signals.
    #[arg(long, default_value_t = 2000)]
    signals: usize,
    /// The distribution of a cell.
    #[arg(long, default_value = "poisson", value_parser = choice(Family::ALL))]
    family: Family,
    /// The first half of the nodes have this offset, and the rest its negative.
    #[arg(long, default_value_t = 2.0, allow_negative_numbers = true)]
    offset: f64,
    /// The binomial's number of tries. Default: 10.
    #[arg(long)]
    binomial_n: Option<u64>,
    /// The negative binomial's r. Default: 3.
    #[arg(long)]
    dispersion: Option<f64>,
    /// The Gaussian's variance. Default: 0.25.
    #[arg(long)]
    noise_variance: Option<f64>,
    /// The correlation of each latent signal with the one before, for signals that are smooth in time.
    #[arg(long, default_value_t = 0.0)]
    autocorrelation: f64,
    /// The same seed gives the same files.
    #[arg(long, default_value_t = 0)]
    seed: u64,
}

fn choice<T: Copy + std::fmt::Display + Send + Sync>(all: &'static [T]) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(all.iter().map(T::to_string))
        .try_map(|name| all.iter().copied().find(|value| value.to_string() == name).ok_or("unknown name"))
}

/// An earlier simulation left all the files. One without the others is the user's own.
fn check_free(folder: &Path) -> Result<(), String> {
    let taken: Vec<&str> = FILES.into_iter().filter(|file| folder.join(file).symlink_metadata().is_ok()).collect();
    if taken.is_empty() || taken == FILES {
        return Ok(());
    }
    Err(format!(
        "{} holds {}, which is not from an earlier simulation, and glen simulate will not overwrite your files. \
         Choose another --out.",
        folder.display(),
        taken.join(" and ")
    ))
}

pub(super) fn run(args: Args) -> Result<(), String> {
    let parameters = [
        ("binomial-n", args.binomial_n.is_some(), Family::Binomial),
        ("dispersion", args.dispersion.is_some(), Family::NegativeBinomial),
        ("noise-variance", args.noise_variance.is_some(), Family::Gaussian),
    ];
    if let Some((flag, _, family)) = parameters.iter().find(|(_, given, family)| *given && *family != args.family) {
        return Err(format!("`--{flag}` needs `--family {family}`."));
    }
    check_free(&args.out)?;
    let named = !args.node_names.is_empty();
    let paper =
        Simulation::new(args.graph, if named { args.node_names.len() } else { args.nodes.unwrap_or(20) }, args.signals);
    let simulation = Simulation {
        family: args.family,
        offset: args.offset,
        binomial_n: args.binomial_n.unwrap_or(paper.binomial_n),
        dispersion: args.dispersion.unwrap_or(paper.dispersion),
        noise_variance: args.noise_variance.unwrap_or(paper.noise_variance),
        autocorrelation: args.autocorrelation,
        ..paper
    };
    let data = simulation.run(args.seed).map_err(|error| error.detail)?;

    let prefixed =
        |prefix: &str, count| numbered(count).iter().map(|number| format!("{prefix}{number}")).collect::<Vec<_>>();
    let nodes = if named { args.node_names } else { prefixed("n", simulation.nodes) };
    let signals = prefixed("s", args.signals);
    std::fs::create_dir_all(&args.out).map_err(|error| format!("Cannot create {}: {error}", args.out.display()))?;
    let tables = [(&data.observations, &signals), (&data.latent, &signals), (&data.laplacian, &nodes)];
    for (file, (values, columns)) in FILES.into_iter().zip(tables) {
        let path = args.out.join(file);
        let columns = Axis { key: "signals", heading: "signal", names: columns };
        let cells = Cells::Rectangular { columns, cell: Box::new(|_, node, column| values[(node, column)]) };
        let array = Array { name: "values", layers: None, nodes: &nodes, cells };
        let write = || {
            let mut out = BufWriter::new(std::fs::File::create(&path)?);
            array::write(&array, Format::Csv, true, &mut out)?;
            out.flush()
        };
        write().map_err(|error| format!("Cannot write {}: {error}", path.display()))?;
    }
    Ok(())
}
