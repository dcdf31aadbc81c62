//! Where the results of `glen fit` go, and in what form.

use std::{
    io::{self, BufWriter, IsTerminal, Write},
    path::{Path, PathBuf},
};

use clap::{Arg, ArgAction, ArgMatches, Command, FromArgMatches, builder::PossibleValuesParser};
use serde_json::json;
use utoipa::IntoParams;

use super::folder::{self, NewFiles};
use crate::{
    cli::say,
    results::{self, Declaration, Format, Options, Source},
    solver::{Method, Settings},
};

/// The options of the result routes that are flags too, under their headings.
const OPTION_FLAGS: [(&str, &[&str]); 3] = [
    ("Communities", &["communities"]),
    ("Edges to list and draw", &["min_weight", "min_z", "sign", "top", "node"]),
    (
        "The figure",
        &[
            "color_by",
            "size_by",
            "label_by",
            "describe_by",
            "labels",
            "hide_isolated",
            "highlight",
            "layout",
            "x_by",
            "y_by",
            "width_mm",
            "caption",
        ],
    ),
];
/// These come beside a result's numbers, where any other format takes the place of the usual one.
const FIGURE_FORMATS: [Format; 3] = [Format::Svg, Format::Pdf, Format::Png];

#[derive(clap::Args)]
pub(super) struct OutputFlags {
    /// The folder for the results. Files that glen fit did not write there are left alone
    #[arg(long, value_name = "DIR", required_unless_present = "print")]
    out: Option<PathBuf>,
    /// Write this one result to the standard output, in the first --format [default format: as in the folder]
    #[arg(long, value_name = "RESULT", value_parser = PossibleValuesParser::new(in_folder().map(|result| result.name)))]
    print: Option<String>,
    /// tsv, json, npy, mat or mtx in place of csv; gexf or cytoscape in place of graphml; pdf or png beside svg
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    format: Vec<Format>,
    /// Put a ' before a name that a spreadsheet would run as a formula
    #[arg(long, default_value_t = true, action = ArgAction::Set, value_name = "BOOL")]
    escape: bool,
    #[command(flatten)]
    options: OptionFlags,
}

fn in_folder() -> impl Iterator<Item = &'static Declaration> {
    results::all().filter(|result| !result.archived.is_empty())
}

/// `--layout` says how a table is read.
fn flag_name(option: &str) -> String {
    if option == "layout" { "graph-layout".to_owned() } else { option.replace('_', "-") }
}

/// The options that were given, as text.
struct OptionFlags(Vec<(&'static str, String)>);

impl clap::Args for OptionFlags {
    fn augment_args(mut command: Command) -> Command {
        let declared = json!(Options::into_params(|| None));
        for (heading, names) in OPTION_FLAGS {
            for &name in names {
                let option = declared.as_array().into_iter().flatten().find(|option| option["name"] == name);
                let option = option.expect("each flag is an option of the results");
                let help = option["description"].as_str().unwrap_or_default().to_owned();
                let flag = Arg::new(flag_name(name)).long(flag_name(name)).help(help).help_heading(heading);
                let flag = flag.allow_negative_numbers(true);
                let schema = &option["schema"];
                let choices = schema["enum"].as_array().into_iter().flatten().filter_map(|choice| choice.as_str());
                command = command.arg(match schema["type"].as_str() {
                    Some("boolean") => flag.value_name("BOOL").num_args(0..=1).default_missing_value("true"),
                    Some("number") => flag.value_name("X"),
                    Some("integer") => flag.value_name("N"),
                    _ if schema["enum"].is_array() => {
                        flag.value_name("NAME").value_parser(PossibleValuesParser::new(choices.map(str::to_owned)))
                    }
                    _ => flag.value_name("NAME"),
                });
            }
        }
        command
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for OptionFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let names = OPTION_FLAGS.into_iter().flat_map(|(_, names)| names);
        Ok(Self(names.filter_map(|&name| Some((name, matches.get_one::<String>(&flag_name(name))?.clone()))).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

pub(super) struct Output {
    folder: Option<PathBuf>,
    print: Option<(&'static Declaration, Format)>,
    formats: Vec<Format>,
    options: Options,
}

impl OutputFlags {
    /// Refuses what is wrong whatever the data.
    pub fn check(self) -> Result<Output, String> {
        let parse = |pairs: &[(&str, String)]| -> Result<Options, String> {
            let query = serde_urlencoded::to_string(pairs).map_err(|error| error.to_string())?;
            serde_urlencoded::from_str(&query).map_err(|error| error.to_string())
        };
        for pair @ (name, value) in &self.options.0 {
            parse(std::slice::from_ref(pair))
                .map_err(|why| format!("--{} cannot be `{value}`: {why}.", flag_name(name)))?;
        }
        let options = Options { escape: Some(self.escape), ..parse(&self.options.0)? };
        options.check().map_err(|invalid| invalid.detail)?;

        let is_standard_output = self.out.as_deref() == Some(Path::new("-"));
        let folder = self.out.filter(|_| !is_standard_output);
        let print = self.print.as_deref().or(is_standard_output.then_some("edges")).and_then(results::find);
        let print = print.map(|result| (result, self.format.first().copied().unwrap_or(result.archived[0])));
        if let Some((result, format)) = print {
            if !result.formats.contains(&format) {
                return Err(Options::not_one_of("format", &format.to_string(), result.formats).detail);
            }
            if format.is_binary() && io::stdout().is_terminal() {
                return Err(format!("The format `{format}` is not text. Send the output to a file, with >."));
            }
        }
        if let Some(format) =
            self.format.iter().find(|format| in_folder().all(|result| !result.formats.contains(format)))
        {
            return Err(format!("No result of glen fit comes as `{format}`."));
        }
        Ok(Output { folder, print, formats: self.format, options })
    }
}

impl Output {
    /// Finds before the fit what it can of the faults that would keep its results from being written.
    pub fn prepare(&self, settings: &Settings) -> Result<(), String> {
        if self.options.min_z.is_some() && settings.method != Some(Method::GlenEp) {
            return Err("Only the edges of `glen-ep` have a `z`. Leave out --min-z: use --fdr for `glen-signed`, or else --min-weight or --top.".into());
        }
        let Some(folder) = &self.folder else { return Ok(()) };
        let in_every_fit = in_folder().filter(|result| result.stores.is_none() && !result.is_only_signed);
        let names =
            in_every_fit.flat_map(|result| self.formats_of(result).into_iter().map(|format| file_name(result, format)));
        folder::prepare(folder, &names.collect::<Vec<_>>())
    }

    fn formats_of(&self, result: &Declaration) -> Vec<Format> {
        let is_figure = |format: &Format| FIGURE_FORMATS.contains(format);
        let is_asked = |format: &Format| self.formats.contains(format);
        let is_replaced = result.formats.iter().any(|format| is_asked(format) && !is_figure(format));
        let is_usual = |format: &Format| result.archived.contains(format) && (is_figure(format) || !is_replaced);
        result.formats.iter().copied().filter(|format| is_asked(format) || is_usual(format)).collect()
    }

    /// Writes the results, and then `report`, which keeps out of the way of a printed result.
    pub fn write(&self, source: &Source, report: &str) -> Result<(), String> {
        let mut report = report.to_owned();
        if let Some(folder) = &self.folder {
            let files = match self.new_files(folder, source, &self.options) {
                Ok(files) => files,
                // Some options can be checked only against the fit, which may have taken hours.
                Err(results::Error::Invalid(invalid)) => {
                    let plain = Options { escape: self.options.escape, ..Options::default() };
                    self.new_files(folder, source, &plain).map_err(|_| invalid.to_string())?.finish()?;
                    return Err(format!(
                        "{invalid} The results are in {}, without the flags for edges and the figure.",
                        folder.display()
                    ));
                }
                Err(error) => return Err(format!("Cannot write in {}: {error}", folder.display())),
            };
            report += &format!("Wrote to {}: {}\n", folder.display(), files.finish()?.join(", "));
        }
        let Some((result, format)) = self.print else {
            say(&report);
            return Ok(());
        };
        eprint!("{report}");
        let mut out = BufWriter::new(io::stdout().lock());
        let options = Options { format: Some(format), ..self.options.clone() };
        match result.write(source, &options, &mut out).and_then(|()| Ok(out.flush()?)) {
            Err(results::Error::Io(error)) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            written => written.map_err(|error| error.to_string()),
        }
    }

    fn new_files(&self, folder: &Path, source: &Source, options: &Options) -> Result<NewFiles, results::Error> {
        let names =
            in_folder().flat_map(|result| self.formats_of(result).into_iter().map(|format| file_name(result, format)));
        let names: Vec<String> = names.chain([folder::SUMMARY.to_owned()]).collect();
        let formats: Vec<Format> = in_folder().flat_map(|result| self.formats_of(result)).collect();
        let mut files = NewFiles::new(folder)?;
        for file in results::files(source, options, &formats).iter().filter(|file| names.contains(&file.name)) {
            file.write(&mut files.create(&file.name)?)?;
        }
        Ok(files)
    }
}

fn file_name(result: &Declaration, format: Format) -> String {
    format!("{}.{}", result.name, format.extension())
}
