//! `glen fit`: one fit, with no server.

mod folder;
mod output;
mod parameters;
mod plan;
mod warnings;

use std::{path::PathBuf, sync::Arc, time::Duration};

use indicatif::{ProgressBar, ProgressStyle};

use self::{output::OutputFlags, parameters::Parameters, warnings::Printer};
use super::flags::TableFlags;
use crate::{
    formats::read::Limits,
    request::{self, Checked, Given, PackedRequest, Request, Study},
    results::{Allowance, Provenance, Source, decided},
    solver::{Monitor, Progress, Summary},
};

const EXAMPLES: &str = "\
Examples:
  Which nodes are alike? Every result goes into a folder
    glen fit counts.csv --nodes auto --out results

  Which depend on each other directly, once pH is allowed for? With a figure coloured by phylum
    glen fit counts.csv --nodes auto --method glen-signed --samples samples.csv --covariates ph \\
      --node-attributes taxonomy.csv --color-by phylum --format pdf --out results

  A graph for each season, and their differences
    glen fit counts.csv --method glen-signed --samples samples.csv --group season --out results

  The 20 strongest edges among the 10 most variable nodes, through pipes
    cat counts.csv | glen fit - --top-nodes 10 --top 20 --print edges --format tsv";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The table, or - for the standard input. --nodes says which axis has the nodes
    file: PathBuf,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    parameters: Parameters,
    #[command(flatten)]
    limits: TableFlags,
}

struct Bar(ProgressBar);

impl Bar {
    const STEPS: u64 = 1000;

    fn start() -> Self {
        let style =
            ProgressStyle::with_template("{bar:40} {percent:>3}% {elapsed:>4} {msg}").expect("a valid template");
        let bar = ProgressBar::new(Self::STEPS).with_style(style);
        bar.enable_steady_tick(Duration::from_millis(200));
        Self(bar)
    }
}

impl Monitor for Bar {
    fn progress(&self, progress: Progress) {
        let change = progress.change.map_or(String::new(), |change| format!(", change {change:.1e}"));
        self.0.set_message(format!("iteration {}{change}", progress.iteration));
        self.0.set_position((progress.fraction * Self::STEPS as f64) as u64);
    }
}

pub(super) fn run(args: Args) -> Result<(), String> {
    let output = args.output.check()?;
    let request = PackedRequest::parse(args.parameters.into_fields(&args.file)?);
    let request = request.and_then(|packed| packed.unpack()).map_err(|error| error.to_string())?;
    let printer = Printer::new(&request);
    let (checked, provenance) = check(request, &args.limits.into()).map_err(|error| error.to_string())?;
    output.prepare(checked.problem.settings())?;
    plan::steps(checked.problem.fitted()).iter().for_each(|line| eprintln!("{line}"));
    let early = checked.warnings();
    early.iter().for_each(|warning| printer.print(warning));

    let bar = Bar::start();
    let fit = checked.solve(&bar);
    bar.0.finish_and_clear();
    let fit = fit.map_err(|stopped| stopped.to_string())?;
    fit.warnings.iter().filter(|warning| !early.contains(warning)).for_each(|warning| printer.print(warning));
    let source = Source { fit: &fit, provenance: &provenance, data: None, allowance: Allowance::UNLIMITED };
    output.write(&source, &report(&fit.summary, &provenance))
}

fn check(request: Request, limits: &Limits) -> request::Result<(Checked, Provenance)> {
    let Request { name, settings, options, data, side_inputs } = request;
    let (data, input) = data.read(&options, limits)?;
    let mut shown = Vec::new();
    let mut tables = Vec::new();
    for (role, given) in side_inputs {
        let (name, table) = match given {
            Given::Table(source) => {
                let (table, input) = source.read_side(role, &input, limits)?;
                (Given::Table(input.file_name.unwrap_or(input.sha256)), Given::Table(table))
            }
            Given::Plain(plain) => (Given::Plain(plain.clone()), Given::Plain(plain)),
        };
        shown.push((role, name));
        tables.push((role, table));
    }
    let study = Study::new(Arc::new(data), tables, limits)?;
    plan::columns(&study, &settings, &shown).iter().for_each(|line| eprintln!("{line}"));
    let checked = study.check(&settings, limits)?;
    let provenance = Provenance { name, ..input.provenance(checked.problem.settings().clone(), &shown) };
    Ok((checked, provenance))
}

/// The fit in a few lines.
fn report(summary: &Summary, provenance: &Provenance) -> String {
    let Summary { nodes, signals, trials, edges, iterations, seconds, .. } = *summary;
    let (fitted_nodes, fitted_signals) =
        summary.fitted.as_ref().map_or((nodes, signals * trials), |fitted| (fitted.nodes, fitted.signals));
    let nodes = if fitted_nodes < nodes { format!("{fitted_nodes} of {nodes}") } else { nodes.to_string() };
    let samples = match trials {
        _ if fitted_signals < signals * trials => format!("{fitted_signals} of {} samples", signals * trials),
        1 => format!("{signals} samples"),
        _ => format!("{signals} samples x {trials} trials"),
    };
    let negative = summary.negative_edges.map_or(String::new(), |count| format!(" ({count} negative)"));
    let values = match provenance.transform() {
        Some(transform) => format!("{transform} transform"),
        None => provenance.settings.family.map(|family| family.to_string()).unwrap_or_default(),
    };
    let mut text = format!("{nodes} nodes x {samples}, {values}, {}: ", provenance.method());
    text += &format!("{edges} edges{negative} after {iterations} iterations, in {seconds:.2} s\n");
    text.extend(decided(summary).into_iter().map(|sentence| sentence + "\n"));
    if let Some(count) = summary.differences {
        text += &format!("Pairs that differ between the groups: {count}\n");
    }
    if let Some(scores) = summary.holdout {
        text += &format!(
            "Log probability of hidden cells: {:.4} with the graph, {:.4} without\n",
            scores.graph, scores.independent
        );
    }
    text
}
