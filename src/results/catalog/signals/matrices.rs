//! The matrices of nodes x signals. Each is an object of its own, so that reading the edges does not read them.

use std::io::Write;

use crate::formats::write::Format;
use crate::formats::write::array::{self, Array};
use crate::results::catalog::shapes::SignalMatrix;
use crate::results::declaration::{DATA, Declaration, schemas};
use crate::results::error::Error;
use crate::results::stored::{Matrices, Stored};
use crate::results::view::{Provenance, View};
use crate::solver::Family;

const SIGNALS: Declaration = Declaration {
    formats: array::FORMATS,
    options: &[&["trial", "nodes", "escape"]],
    schemas: schemas::<SignalMatrix>,
    way_out: use_a_noise_model,
    archived: &[Format::Csv],
    // They are written a line at a time.
    memory: |view| View::record_memory(view.nodes.names.len() + view.fit.labels.signals.len(), view.trials.range.len()),
    ..Declaration::DEFAULT
};

pub static DENOISED: Declaration = Declaration {
    name: "denoised",
    title: "Denoised",
    description: "The expected value of each cell, in the data's units\n\n\
        The baseline methods have none, nor has a fit with a `transform`, but for ranks of whole numbers with `time`.",
    stores: Some(Stored { name: "denoised", part: "denoised", take: |fit| fit.denoised.take().map(Matrices::one) }),
    way_out: |provenance| match provenance.transform() {
        Some(_) if provenance.settings.family == Some(Family::Ordinal) => {
            "`family=ordinal` fits ranks, which are not in the data's units. Run the job with another `family`."
                .to_owned()
        }
        Some(transform) => format!(
            "With `transform={transform}` the fit is not in the data's units. Run the job with a `family` and no `transform`."
        ),
        None => use_a_noise_model(provenance),
    },
    writer: |view, out| write(view, &DENOISED, out),
    ..SIGNALS
};

pub static LATENT: Declaration = Declaration {
    name: "latent",
    title: "Latent",
    description: "The values without their noise, on the scale of the link and less each node's offset\n\n\
        The baseline methods have none.",
    stores: Some(Stored { name: "latent", part: "latent", take: |fit| fit.latent.take().map(Matrices::one) }),
    writer: |view, out| write(view, &LATENT, out),
    ..SIGNALS
};

pub static UNCERTAINTY: Declaration = Declaration {
    name: "uncertainty",
    title: "Uncertainty",
    description: "The posterior standard deviation of each latent value\n\nOnly `glen-ep` and `glen-signed` have it.",
    stores: Some(Stored {
        name: "uncertainty",
        part: "uncertainty",
        take: |fit| fit.uncertainty.take().map(Matrices::one),
    }),
    way_out: |provenance| {
        format!("Method `{}` gives none. Run the job with `glen-ep` or `glen-signed`.", provenance.method())
    },
    writer: |view, out| write(view, &UNCERTAINTY, out),
    ..SIGNALS
};

fn use_a_noise_model(provenance: &Provenance) -> String {
    let method = provenance.method();
    format!("Method `{method}` gives none. Run the job with `glen-ep`, `glen-signed`, `glen`, `glen-vi` or `glen-tv`.")
}

fn write(view: &View, result: &Declaration, out: &mut dyn Write) -> Result<(), Error> {
    let cells = view.trials.cells(&view.fit.labels.signals, cells(view, result.name)?);
    view.write_array(&Array { name: result.name, layers: view.trials.axis, nodes: &view.nodes.names, cells }, out)
}

/// Gives the value at a node of the view and a column of the table.
pub type Cell<'v> = Box<dyn Fn(usize, usize) -> f64 + 'v>;

/// The part to read for `of=subject`, if that names the data or one of these matrices.
pub fn part(subject: &str) -> Option<&'static str> {
    [DATA, DENOISED.name, LATENT.name, UNCERTAINTY.name].into_iter().find(|&part| part == subject)
}

/// The cells of the data, or of the one of these matrices that has this name.
pub fn cells<'v>(view: &'v View, subject: &str) -> Result<Cell<'v>, Error> {
    let Some(result) = [&DENOISED, &LATENT, &UNCERTAINTY].into_iter().find(|result| result.name == subject) else {
        let data = view.source.data.ok_or_else(|| Error::Absent("The data are not at hand.".to_owned()))?;
        let cell = view.fit.prepared_cells(data);
        return Ok(Box::new(move |node, column| cell(view.nodes.inputs[node], column)));
    };
    result.require(&view.source)?;
    let values = &view.fit.dense(result.name)[0].values;
    let place = view.fit.column_places();
    Ok(Box::new(move |node, column| view.nodes.rows[node].zip(place(column)).map_or(f64::NAN, |cell| values[cell])))
}
