//! Every result as a file, for a folder or a zip.

use std::io::{self, BufWriter, Write};

use serde::Serialize;
use serde_json::{Value, json};
use zip::write::{SimpleFileOptions, ZipWriter};

use super::catalog;
use super::declaration::{Declaration, LONG_LISTS};
use super::error::Error;
use super::options::{NodeChoice, Options};
use super::raw_object::RawObject;
use super::view::{Provenance, Source, View};
use crate::formats::write::Format;
use crate::solver::{Summary, Warning};

const SUMMARY: &str = "summary.json";

pub static ARCHIVE: Declaration = Declaration {
    name: "archive",
    title: "Everything",
    description: "Every result, as one zip\n\n\
        The files that `glen fit` writes. `summary.json` has the parameters, the version and the input's checksum.",
    formats: &[Format::Zip],
    options: &[&["fdr", "nodes", "escape"]],
    also_reads: |_| catalog::stored().map(|stored| stored.part).chain([LONG_LISTS]).collect(),
    memory: |view| files(&view.source, view.options, &[]).iter().filter_map(File::memory).max().unwrap_or(0),
    writer: write_zip,
    ..Declaration::DEFAULT
};

/// One file of a fit.
pub struct File<'a> {
    pub name: String,
    source: Source<'a>,
    /// `None` for the summary.
    result: Option<&'static Declaration>,
    options: Options,
}

/// The files of a fit: the summary, and each result that the archive has.
///
/// A result comes in those of `formats` that it has, and otherwise as the archive has it.
pub fn files<'a>(source: &Source<'a>, options: &Options, formats: &[Format]) -> Vec<File<'a>> {
    let mut files = vec![File { name: SUMMARY.to_owned(), source: *source, result: None, options: options.clone() }];
    for result in catalog::ALL.iter().filter(|result| !result.archived.is_empty() && result.require(source).is_ok()) {
        let asked: Vec<Format> = result.formats.iter().copied().filter(|format| formats.contains(format)).collect();
        // A matrix of every node of such an input would fill a disk with zeros.
        let is_too_large = source.fit.all_nodes.is_some() && result.formats.contains(&Format::Npy);
        let nodes = options.nodes.or(is_too_large.then_some(NodeChoice::Fitted));
        for &format in if asked.is_empty() { result.archived } else { &asked } {
            // `top` counts edges here, and would cut the effects short unasked.
            let top = options.top.filter(|_| result.option_names().any(|name| name == "min_weight"));
            let options = Options { format: Some(format), nodes, top, ..options.clone() };
            files.push(File {
                name: format!("{}.{}", result.name, format.extension()),
                source: *source,
                result: Some(result),
                options,
            });
        }
    }
    files
}

impl File<'_> {
    /// `None` for the summary, and for options that writing it refuses.
    fn memory(&self) -> Option<u64> {
        let view = View::new(self.source, &self.options, self.options.format?).ok()?;
        Some((self.result?.memory)(&view))
    }

    pub fn write(&self, out: &mut dyn Write) -> Result<(), Error> {
        let mut out = BufWriter::with_capacity(1 << 16, out);
        match &self.result {
            Some(result) => result.write(&self.source, &self.options, &mut out)?,
            None => write_summary(&self.source, self.options.fdr, &mut out)?,
        }
        Ok(out.flush()?)
    }
}

fn write_zip(view: &View, out: &mut dyn Write) -> Result<(), Error> {
    let labels = &view.fit.labels;
    let nodes = if view.options.nodes == Some(NodeChoice::All) { view.fit.node_names() } else { &labels.nodes }.len();
    let cells = nodes * (labels.trial_count() * labels.signals.len()).max(view.fit.graph_count() * nodes);
    // A cell takes at most 25 bytes. Zip64 only where it may be needed, since old tools refuse it in a stream.
    let may_pass_4_gb = cells > u32::MAX as usize / 64;
    let options = SimpleFileOptions::default().compression_level(Some(2)).large_file(may_pass_4_gb);
    let mut zip = ZipWriter::new_stream(out);
    for file in files(&view.source, view.options, &[]) {
        zip.start_file(&file.name, options).map_err(io::Error::from)?;
        file.write(&mut zip)?;
    }
    Ok(zip.finish().map_err(io::Error::from)?.flush()?)
}

#[derive(Serialize)]
struct SummaryFile<'a> {
    version: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    job: Option<&'a str>,
    name: Option<&'a str>,
    #[serde(flatten)]
    summary: &'a Summary,
    params: &'a RawObject,
    /// The rate of the other files, where it was asked for. The summary's counts are at the job's own.
    #[serde(skip_serializing_if = "Option::is_none")]
    fdr_of_files: Option<f64>,
    input: Value,
    warnings: Vec<&'a Warning>,
}

fn write_summary(source: &Source, fdr_of_files: Option<f64>, out: &mut dyn Write) -> io::Result<()> {
    let Provenance { job, name, params, input_name, input_sha256, read_as, warnings, version, .. } = source.provenance;
    // A job has suggestions for what an earlier release stored without any.
    let is_new = |warning: &&Warning| warnings.iter().all(|known| known.message != warning.message);
    let new_warnings = source.fit.warnings.iter().filter(is_new);
    let summary = SummaryFile {
        version: version.as_deref().unwrap_or(env!("CARGO_PKG_VERSION")),
        job: job.as_deref(),
        name: name.as_deref(),
        summary: &source.fit.summary,
        params,
        fdr_of_files,
        input: json!({"file_name": input_name, "sha256": input_sha256, "read_as": read_as}),
        warnings: warnings.iter().chain(new_warnings).collect(),
    };
    serde_json::to_writer_pretty(&mut *out, &summary)?;
    writeln!(out)
}
