//! `glen reproduce`: the paper's four tables, with our figures beside the published ones.

use super::say;
use crate::solver::{Method, Settings};
use crate::synthetic::{GraphModel, Simulation, Tuned, published, tune};

const METHODS: [Method; 7] =
    [Method::Scgl, Method::Gls1, Method::Gls2, Method::Cgl, Method::Glen, Method::GlenVi, Method::GlenEp];

const TABLES: [(&str, [&str; 3]); 2] =
    [("Structure", ["F", "PR-AUC", "NMI"]), ("Weights", ["RE L", "RE edge", "RE degree"])];

#[derive(clap::Args)]
pub(super) struct Args {
    /// The number of random graphs of each kind, with seeds from 0
    #[arg(long, default_value_t = 20, value_parser = clap::value_parser!(u64).range(1..=1000))]
    graphs: u64,
    /// The sizes of graph, separated by commas
    #[arg(long, value_delimiter = ',', default_value = "20,50")]
    nodes: Vec<usize>,
    /// The number of signals
    #[arg(long, default_value_t = 2000)]
    signals: usize,
}

pub(super) fn run(args: Args) -> Result<(), String> {
    let bar = indicatif::ProgressBar::new((args.nodes.len() * GraphModel::ALL.len() * METHODS.len()) as u64);
    for &nodes in &args.nodes {
        let mut rows = [String::new(), String::new()];
        for &graph in GraphModel::ALL {
            let simulation = Simulation::new(graph, nodes, args.signals);
            let data: Vec<_> =
                (0..args.graphs).map(|seed| simulation.run(seed)).collect::<Result<_, _>>().map_err(|e| e.detail)?;
            for method in METHODS {
                let theirs = published(method, graph, nodes).filter(|_| args.signals == 2000);
                for (table, Tuned { settings, scores }) in tune(method, &data)?.into_iter().enumerate() {
                    let cell = |k: usize| match theirs {
                        Some(theirs) => format!("{:.3} ({:.2})", scores[k], f64::from(theirs[k]) / 100.0),
                        None => format!("{:.3}", scores[k]),
                    };
                    let (cells, graph) =
                        ([0, 1, 2].map(|k| cell(3 * table + k)).join(" | "), graph.to_string().to_uppercase());
                    rows[table] += &format!("| {graph} | `{method}` | {cells} | {} |\n", chosen(&settings));
                }
                bar.inc(1);
            }
        }
        for ((title, columns), rows) in TABLES.iter().zip(rows) {
            let header = format!("| Graph | Method | {} | Settings |\n|---|---|---|---|---|---|", columns.join(" | "));
            bar.suspend(|| say(&format!("### {title}, N = {nodes}\n\n{header}\n{rows}\n")));
        }
    }
    bar.finish_and_clear();
    Ok(())
}

fn chosen(settings: &Settings) -> String {
    let values =
        [("beta", settings.beta), ("alpha", settings.alpha), ("iteration", settings.max_iterations.map(|k| k as f64))];
    let named: Vec<String> = values.iter().filter_map(|(name, value)| Some(format!("{name} {}", (*value)?))).collect();
    if named.is_empty() { "defaults".to_owned() } else { named.join(", ") }
}
