//! `glen fit`: one fit, with no server.

use std::{
    path::{Path, PathBuf},
    sync::Arc,
    time::Duration,
};

use clap::{Arg, ArgAction, ArgMatches, Command, FromArgMatches};
use indicatif::{ProgressBar, ProgressStyle};

use super::{flags::TableFlags, say};
use crate::{
    formats::read::Limits,
    request::{self, Fields, Given, Parameter, Raw, Request, Scope, Shape, Upload, merge_warnings},
    results::{self, Options, Source, StoredFit},
    solver::{Monitor, Progress, Summary, Warning},
};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The table: nodes in rows, signals in columns
    file: PathBuf,
    /// The folder for the results
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Put a ' before a name that a spreadsheet would run as a formula
    #[arg(long, default_value_t = true, action = ArgAction::Set, value_name = "BOOL")]
    escape: bool,
    #[command(flatten)]
    parameters: Parameters,
    #[command(flatten)]
    limits: TableFlags,
}

/// A flag for each parameter of a job.
struct Parameters(Vec<(&'static Parameter, String)>);

impl Parameters {
    fn declared() -> impl Iterator<Item = &'static Parameter> {
        Scope::Job.parameters().filter(|parameter| !matches!(&*parameter.name, "file" | "dataset" | "data"))
    }

    fn flag(parameter: &'static Parameter) -> Arg {
        let Parameter { name, description, shape, group, .. } = parameter;
        let heading = if group == "ReadOptions" { "Reading the file" } else { "The fit" };
        let flag = Arg::new(name).long(name.replace('_', "-")).help(description).help_heading(heading);
        let flag = flag.allow_negative_numbers(true);
        match shape {
            Shape::Text => flag.value_name("TEXT"),
            Shape::Choice(choices) => {
                flag.value_name("NAME").help(format!("{description} [one of: {}]", choices.join(", ")))
            }
            Shape::Number => flag.value_name("X"),
            Shape::Count => flag.value_name("N"),
            Shape::Flag => flag.value_name("BOOL").num_args(0..=1).default_missing_value("true"),
            Shape::Names => flag.value_name("LIST|FILE").action(ArgAction::Append),
            Shape::Pairs | Shape::Table => flag.value_name("JSON|FILE"),
        }
    }

    fn into_fields(self, file: &Path) -> Result<Fields, String> {
        let upload = |path: &Path| {
            Upload::of_file(path).map(Raw::File).map_err(|error| format!("Cannot read {}: {error}", path.display()))
        };
        let mut fields = Fields::new(Scope::Job);
        fields.insert("file", upload(file)?).map_err(|error| error.to_string())?;
        for (Parameter { name, shape, .. }, text) in self.0 {
            let path = Path::new(&text);
            let is_value = text == "total" || text.parse::<f64>().is_ok() || text.trim_start().starts_with(['[', '{']);
            let is_file = match shape {
                Shape::Table => !is_value,
                Shape::Names | Shape::Pairs => !is_value && path.exists() && !path.is_dir(),
                _ => false,
            };
            let raw = if is_file { upload(path)? } else { Raw::Text(text) };
            fields.insert(name, raw).map_err(|error| error.to_string())?;
        }
        Ok(fields)
    }
}

impl clap::Args for Parameters {
    fn augment_args(command: Command) -> Command {
        command.args(Self::declared().map(Self::flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Parameters {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = |parameter: &'static Parameter| {
            matches.get_many::<String>(&parameter.name).into_iter().flatten().map(move |text| (parameter, text.clone()))
        };
        Ok(Self(Self::declared().flat_map(given).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|parameters| *self = parameters)
    }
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
    let limits = Limits::from(args.limits);
    let fields = args.parameters.into_fields(&args.file)?;
    let check = || -> request::Result<_> {
        let Request { name, settings, options, data, side_inputs } = Request::parse(fields)?;
        let (data, input) = data.read(&options, &limits)?;
        let (mut shown, mut tables) = (Vec::new(), Vec::new());
        for (role, given) in side_inputs {
            let (name, table) = match given.into_table() {
                Ok(source) => {
                    let (table, input) = source.read_companion(role, &options, &limits)?;
                    (Given::Table(input.file_name.unwrap_or(input.sha256)), Given::Table(Arc::new(table)))
                }
                Err(plain) => (Given::Plain(plain), Given::Plain(plain)),
            };
            shown.push((role, name));
            tables.push((role, table));
        }
        let (problem, warnings) = request::problem(Arc::new(data), &settings, tables)?;
        Ok((input.provenance(name, request::params(&problem, &shown), warnings), problem))
    };
    let (mut provenance, problem) = check().map_err(|error| error.to_string())?;
    // A folder that cannot be made should not cost a whole fit.
    std::fs::create_dir_all(&args.out).map_err(|error| format!("Cannot create {}: {error}", args.out.display()))?;
    let early = merge_warnings(&provenance.warnings, problem.warnings());
    early.iter().for_each(warn);

    let bar = Bar::start();
    let fit = problem.solve(&bar);
    bar.0.finish_and_clear();
    drop(problem);
    let mut fit = StoredFit::new(fit.map_err(|stopped| stopped.to_string())?);
    fit.warnings = merge_warnings(&std::mem::take(&mut provenance.warnings), &fit.warnings);
    fit.warnings.iter().filter(|warning| !early.contains(warning)).for_each(warn);

    let options = Options { escape: Some(args.escape), ..Options::default() };
    let files = write_files(&Source { fit: &fit, provenance: &provenance, data: None }, &options, &args.out)?;
    let Summary { nodes, signals, trials, edges, iterations, seconds, holdout, .. } = fit.summary;
    let name = |parameter: &str| provenance.params[parameter].as_str().unwrap_or_default();
    let trials = if trials > 1 { format!(" x {trials} trials") } else { String::new() };
    say(&format!("{nodes} nodes x {signals} signals{trials}, {}, {}: ", name("family"), name("method")));
    say(&format!("{edges} edges after {iterations} iterations, in {seconds:.2} s\n"));
    if let Some(scores) = holdout {
        say(&format!(
            "Log probability of hidden cells: {:.4} with the graph, {:.4} without\n",
            scores.graph, scores.independent
        ));
    }
    say(&format!("Wrote to {}: {}\n", args.out.display(), files.join(", ")));
    Ok(())
}

/// Writes the results into a folder, and returns the files' names.
fn write_files(source: &Source, options: &Options, folder: &Path) -> Result<Vec<String>, String> {
    let holds_a_fit = folder.join("summary.json").is_file();
    let files = results::files(source, options, &[]);
    for file in &files {
        let path = folder.join(&file.name);
        let written = std::fs::File::create(&path).map_err(Into::into).and_then(|mut out| file.write(&mut out));
        written.map_err(|error| format!("{}: {error}", path.display()))?;
    }
    let names: Vec<String> = files.into_iter().map(|file| file.name).collect();
    // Left by an earlier fit with another method, these would pass for part of this result.
    let stale = results::file_names().into_iter().filter(|name| name.ends_with(".csv") && !names.contains(name));
    for path in stale.map(|name| folder.join(name)).filter(|path| holds_a_fit && path.is_file()) {
        std::fs::remove_file(&path).map_err(|error| format!("{}: {error}", path.display()))?;
    }
    Ok(names)
}

fn warn(warning: &Warning) {
    eprintln!("warning: {}", warning.message);
}
