//! The parameters of a job, as flags.

use std::path::Path;

use clap::{Arg, ArgAction, ArgMatches, Command, FromArgMatches};

use crate::request::{Fields, Parameter, Plain, Raw, Scope, Shape, Upload};

/// A flag for each parameter of a job.
pub(super) struct Parameters(Vec<(&'static Parameter, String)>);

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
            Shape::Names if name == "covariates" => flag.value_name("LIST").action(ArgAction::Append),
            Shape::Names => flag.value_name("LIST|FILE").action(ArgAction::Append),
            Shape::ColumnValues => flag.value_name("COLUMN=LIST").action(ArgAction::Append),
            Shape::Pairs | Shape::Table => flag.value_name("JSON|FILE"),
        }
    }

    pub fn into_fields(self, file: &Path) -> Result<Fields, String> {
        let mut input_is_taken = false;
        let mut upload = |path: &Path| {
            if path != Path::new("-") {
                return Upload::of_file(path)
                    .map(Raw::File)
                    .map_err(|error| format!("Cannot read {}: {error}", path.display()));
            }
            if std::mem::replace(&mut input_is_taken, true) {
                return Err("Only one file can be `-`, the standard input.".to_owned());
            }
            let upload = Upload::of_stream(std::io::stdin().lock(), Some("stdin".to_owned()));
            upload.map(Raw::File).map_err(|error| format!("Cannot read the standard input: {error}"))
        };
        let mut fields = Fields::new(Scope::Job);
        fields.insert("file", upload(file)?).map_err(|error| error.to_string())?;
        for (Parameter { name, shape, .. }, text) in self.0 {
            let path = Path::new(&text);
            let is_value = Plain::parse(&text).is_some() || text.trim_start().starts_with(['[', '{']);
            let is_file = match shape {
                Shape::Table => !is_value,
                // A column may well share its name with a file.
                Shape::Names if name == "covariates" => false,
                Shape::Names | Shape::Pairs => text == "-" || (!is_value && path.exists() && !path.is_dir()),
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
