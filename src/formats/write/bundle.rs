//! Every file of a result, for a folder or a zip.

use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::Path;

use serde::Serialize;
use serde_json::Value;
use zip::write::{SimpleFileOptions, ZipWriter};

use super::array::{Array, ArrayFormat, GraphResult, SignalResult, Trials};
use super::edges::EdgeFilter;
use super::network::{Network, NetworkFormat};
use super::records::{Records, RecordsFormat};
use crate::solver::{Fit, Summary, Warning};

/// What went into a fit, for `summary.json`.
#[derive(Clone, Debug, Default)]
pub struct Provenance {
    /// The job's id.
    pub job: Option<String>,
    /// The user's label.
    pub name: Option<String>,
    /// Every parameter that was used.
    pub params: Value,
    /// The name of the input file.
    pub input_name: Option<String>,
    /// The checksum of the input file.
    pub input_sha256: Option<String>,
    /// How the input was read.
    pub read_as: Value,
    /// Those from before the fit. The fit's own are added.
    pub warnings: Vec<Warning>,
}

#[derive(Clone, Copy)]
enum Content {
    Summary,
    Graphs(GraphResult),
    Signals(SignalResult),
    Edges,
    Nodes,
    History,
    Network(NetworkFormat),
}

const SUMMARY: &str = "summary.json";
const FILES: [(&str, Content); 11] = [
    (SUMMARY, Content::Summary),
    ("laplacian.csv", Content::Graphs(GraphResult::Laplacian)),
    ("adjacency.csv", Content::Graphs(GraphResult::Adjacency)),
    ("edges.csv", Content::Edges),
    ("nodes.csv", Content::Nodes),
    ("history.csv", Content::History),
    ("denoised.csv", Content::Signals(SignalResult::Denoised)),
    ("latent.csv", Content::Signals(SignalResult::Latent)),
    ("uncertainty.csv", Content::Signals(SignalResult::Uncertainty)),
    ("graph.svg", Content::Network(NetworkFormat::Svg)),
    ("graph.graphml", Content::Network(NetworkFormat::Graphml)),
];

#[derive(Serialize)]
struct SummaryFile<'a> {
    version: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    job: Option<&'a str>,
    name: Option<&'a str>,
    #[serde(flatten)]
    summary: &'a Summary,
    params: &'a Value,
    input: Value,
    warnings: Vec<&'a Warning>,
}

/// The files of one result.
pub struct Bundle<'a> {
    fit: &'a Fit,
    provenance: &'a Provenance,
    escape: bool,
}

impl<'a> Bundle<'a> {
    /// `escape` keeps a spreadsheet from running the names in the tables.
    pub fn new(fit: &'a Fit, provenance: &'a Provenance, escape: bool) -> Self {
        Self { fit, provenance, escape }
    }

    /// Writes the files into a folder, which is made if need be, and returns their names.
    pub fn write_dir(&self, dir: &Path) -> io::Result<Vec<&'static str>> {
        let at = |path: &Path, error: io::Error| io::Error::new(error.kind(), format!("{}: {error}", path.display()));
        fs::create_dir_all(dir).map_err(|error| at(dir, error))?;
        let network = self.network()?;
        let holds_a_fit = dir.join(SUMMARY).is_file();
        let mut written = Vec::new();
        for (name, content) in FILES {
            let path = dir.join(name);
            let result = if self.has(content) {
                written.push(name);
                fs::File::create(&path).and_then(|file| self.write(content, &network, file))
            } else if holds_a_fit && path.is_file() {
                // Left by an earlier fit with another method, it would pass for part of this result.
                fs::remove_file(&path)
            } else {
                Ok(())
            };
            result.map_err(|error| at(&path, error))?;
        }
        Ok(written)
    }

    /// Writes the files as one zip.
    pub fn write_zip(&self, out: impl Write) -> io::Result<()> {
        let network = self.network()?;
        let labels = &self.fit.labels;
        let columns = labels.signals.len().max(labels.nodes.len());
        // A cell takes at most 25 bytes. Zip64 only where it may be needed, since old tools refuse it in a stream.
        let may_pass_4_gb = labels.trial_count() * labels.nodes.len() * columns > u32::MAX as usize / 64;
        let options = SimpleFileOptions::default().compression_level(Some(2)).large_file(may_pass_4_gb);
        let mut zip = ZipWriter::new_stream(out);
        for (name, content) in FILES.into_iter().filter(|(_, content)| self.has(*content)) {
            zip.start_file(name, options)?;
            self.write(content, &network, &mut zip)?;
        }
        zip.finish()?.flush()
    }

    fn network(&self) -> io::Result<Network<'a>> {
        Network::new(self.fit, &Trials::all(&self.fit.labels), EdgeFilter::default()).map_err(io::Error::other)
    }

    fn has(&self, content: Content) -> bool {
        !matches!(content, Content::Signals(result) if result.of(self.fit).is_none())
    }

    fn write(&self, content: Content, network: &Network, out: impl Write) -> io::Result<()> {
        let Self { fit, escape, .. } = *self;
        let trials = Trials::all(&fit.labels);
        let out = &mut BufWriter::with_capacity(1 << 16, out);
        match content {
            Content::Summary => writeln!(out, "{}", serde_json::to_string_pretty(&self.summary())?),
            Content::Graphs(result) => Array::graphs(result, fit, &trials, false).write(ArrayFormat::Csv, escape, out),
            Content::Signals(result) => result.of(fit).map_or(Ok(()), |values| {
                Array::signals(result.name(), values, &fit.labels, &trials).write(ArrayFormat::Csv, escape, out)
            }),
            Content::Edges => {
                let edges = Records::edges(fit, &trials, &EdgeFilter::default()).map_err(io::Error::other)?;
                edges.write(RecordsFormat::Csv, escape, out)
            }
            Content::Nodes => Records::nodes(fit, &trials).write(RecordsFormat::Csv, escape, out),
            Content::History => Records::history(fit, &trials).write(RecordsFormat::Csv, escape, out),
            Content::Network(format) => network.write(format, out),
        }?;
        out.flush()
    }

    fn summary(&self) -> SummaryFile<'a> {
        let Provenance { job, name, params, input_name, input_sha256, read_as, warnings } = self.provenance;
        let new_warnings = self.fit.warnings.iter().filter(|warning| !warnings.contains(warning));
        SummaryFile {
            version: env!("CARGO_PKG_VERSION"),
            job: job.as_deref(),
            name: name.as_deref(),
            summary: &self.fit.summary,
            params,
            input: serde_json::json!({"file_name": input_name, "sha256": input_sha256, "read_as": read_as}),
            warnings: warnings.iter().chain(new_warnings).collect(),
        }
    }
}
