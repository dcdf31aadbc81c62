//! Two nodes' values in each sample, to see what an edge rests on.

use std::io::Write;

use utoipa::ToSchema;

use super::matrices;
use crate::formats::write::figure::{self, plot};
use crate::formats::write::records::Records;
use crate::formats::write::{Attribute, Values};
use crate::results::catalog::shapes::{TABLES_AND_FIGURES, TrialName};
use crate::results::declaration::{DATA, Declaration, schemas};
use crate::results::error::Error;
use crate::results::options::{PAGE, Scale, WHICH_GRAPH};
use crate::results::view::View;
use crate::solver::Invalid;

pub static SCATTER: Declaration = Declaration {
    name: "scatter",
    title: "Scatter plot",
    description: "The values of two nodes in each sample, as a table or a plot\n\n\
        `x` is the value of `source`, and `y` that of `target`. It needs both.",
    formats: TABLES_AND_FIGURES,
    options: &[&["source", "target", "scale"], WHICH_GRAPH, &["escape"], PAGE],
    required: &["source", "target"],
    subjects: &[DATA, "denoised", "latent"],
    schemas: schemas::<Scatter>,
    also_reads: |options| matrices::part(options.of.as_deref().unwrap_or(DATA)).into_iter().collect(),
    memory,
    writer: write,
    ..Declaration::DEFAULT
};

/// The samples, in the input's order.
#[derive(ToSchema)]
#[expect(dead_code, reason = "described, and never built")]
struct Scatter {
    scatter: Vec<ScatterPoint>,
}

#[derive(ToSchema)]
#[expect(dead_code, reason = "described, and never built")]
struct ScatterPoint {
    /// Present for data with trials, unless `trial` picked one.
    #[schema(nullable = false)]
    trial: Option<TrialName>,
    /// Present for a job with groups, unless `group` picked one. Null for a sample that is in none.
    group: Option<String>,
    signal: String,
    #[schema(required)]
    x: Option<f64>,
    #[schema(required)]
    y: Option<f64>,
    /// With `of=data`, the sample's sum over all nodes.
    total: Option<f64>,
}

fn memory(view: &View) -> u64 {
    // A mark in SVG takes as much as 8 values.
    let columns = if figure::FORMATS.contains(&view.format) { 12 } else { 4 };
    View::record_memory(view.fit.labels.signals.len() * view.fit.labels.trial_count(), columns)
}

fn write(view: &View, out: &mut dyn Write) -> Result<(), Error> {
    let options = view.options;
    let subject = options.of.as_deref().unwrap_or(DATA);
    let names = [&options.source, &options.target].map(|name| name.as_deref().unwrap_or_default());
    let nodes = [view.nodes.find("source", names[0])?, view.nodes.find("target", names[1])?];
    let labels = &view.fit.labels;
    let width = labels.signals.len();
    let columns: Vec<usize> = view.table_columns(0..width).collect();
    let cell = matrices::cells(view, subject)?;
    let totals = view.source.data.filter(|_| subject == DATA).map(|data| {
        let mut totals = vec![0.0; data.shape().1];
        data.for_each_entry(|_, column, value| totals[column] += if value.is_nan() { 0.0 } else { value });
        columns.iter().map(|&column| totals[column]).collect::<Vec<f64>>()
    });
    let mut values = nodes.map(|node| columns.iter().map(|&column| cell(node, column)).collect::<Vec<f64>>());
    let scale = options.scale.unwrap_or(Scale::Linear);
    if scale != Scale::Linear {
        rescale(&mut values, scale, totals.as_deref())?;
    }
    let groups = view.fit.groups.as_deref().filter(|_| options.group.is_none());
    let group_of = |column: usize| view.fit.signal_groups.as_ref().and_then(|groups| groups[column]);

    if figure::FORMATS.contains(&view.format) {
        let points = columns.iter().enumerate().filter_map(|(index, &column)| {
            let point = [values[0][index], values[1][index]];
            let group = if groups.is_some() { group_of(column)? } else { 0 };
            point.iter().all(|value| value.is_finite()).then_some((point, group))
        });
        let points: Vec<_> = points.collect();
        let what = if subject == DATA { "Observed" } else { &(subject[..1].to_uppercase() + &subject[1..]) };
        let groups_title = view.source.provenance.settings.group.as_deref().unwrap_or("Group");
        let group = options.group.as_ref().map(|group| format!(" with {groups_title} = {group}")).unwrap_or_default();
        let caption = format!("{what} values in {} samples{group}.", points.len());
        let unit = match scale {
            Scale::Linear => "",
            Scale::Log => ", log(1 + value)",
            Scale::Share => ", % of the sample's total",
        };
        let groups = groups.unwrap_or_default();
        let plot = plot::Scatter {
            names,
            unit,
            points,
            groups,
            groups_title,
            caption,
            shows_caption: options.caption.unwrap_or(true),
        };
        return view.write_page(plot::scatter(&plot), memory(view), out);
    }

    let trial = view.trials.axis.map(|axis| {
        Attribute::new(
            "trial",
            Values::Numerals(columns.iter().map(|column| axis.names[column / width].as_str()).collect()),
        )
    });
    let group = groups.map(|names| {
        let name = |&column: &usize| group_of(column).map(|group| names[group].as_str());
        Attribute::new("group", Values::Text(columns.iter().map(name).collect()))
    });
    let mut fields: Vec<Attribute> = trial.into_iter().chain(group).collect();
    fields.push(Attribute::text("signal", columns.iter().map(|column| labels.signals[column % width].as_str())));
    fields.extend(["x", "y"].into_iter().zip(values).map(|(name, values)| Attribute::numbers(name, values)));
    fields.extend(totals.map(|totals| Attribute::numbers("total", totals)));
    view.write_records(&Records::new("scatter", fields), out)
}

fn rescale(values: &mut [Vec<f64>; 2], scale: Scale, totals: Option<&[f64]>) -> Result<(), Invalid> {
    let refuse = |detail: &str| Err(Invalid::new("invalid_parameter", detail).about("scale"));
    if values.iter().flatten().any(|&value| value < 0.0) {
        return refuse("These nodes have negative values, so `scale` can only be `linear`.");
    }
    for values in values {
        match (scale, totals) {
            (Scale::Share, None) => return refuse("`scale=share` needs `of=data`."),
            (Scale::Share, Some(totals)) => {
                values.iter_mut().zip(totals).for_each(|(value, total)| *value *= 100.0 / total)
            }
            _ => values.iter_mut().for_each(|value| *value = value.ln_1p()),
        }
    }
    Ok(())
}
