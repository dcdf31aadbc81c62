//! Each covariate's effect on each node.

use std::collections::BTreeMap;
use std::io::Write;

use nalgebra::DMatrix;
use utoipa::ToSchema;

use crate::formats::write::figure::plot::{self, Interval, Intervals};
use crate::formats::write::figure::{self, Page};
use crate::formats::write::records::Records;
use crate::formats::write::{Attribute, Format};
use crate::results::catalog::shapes::{TABLES_AND_FIGURES, TrialName};
use crate::results::declaration::{Declaration, schemas};
use crate::results::error::Error;
use crate::results::options::{Options, PAGE, WHICH_GRAPH};
use crate::results::stored::{self, Dense, Matrices, Stored};
use crate::results::view::View;
use crate::solver::{self, Family, Fit, Invalid, Transform};

const ESTIMATES: &str = "coefficients";
const ERRORS: &str = "coefficient_errors";
const LEVELS: &str = "coefficient_q";
/// The nodes in a panel of the figure, unless `top` is given, and the most.
const NODES_DRAWN: [usize; 2] = [25, 500];
const MAX_PANELS: usize = 24;
/// The figure fills the points with a `q` up to this.
const FILLED_Q: f64 = 0.05;

pub static COEFFICIENTS: Declaration = Declaration {
    name: "coefficients",
    title: "Covariate effects",
    description: "Each covariate's effect on each node, as a table or a plot\n\n\
        On the scale of the link. `top` keeps, for each covariate, the nodes with the largest |estimate / se|.",
    formats: TABLES_AND_FIGURES,
    options: &[WHICH_GRAPH, &["covariate", "top", "nodes", "escape"], PAGE],
    schemas: schemas::<Coefficients>,
    stores: Some(Stored { name: ESTIMATES, part: stored::GRAPHS, take: |fit| take(fit, |all| &all.estimate) }),
    way_out: |_| "Run the job with `covariates`, and `glen-ep` or `glen-signed`.".to_owned(),
    also_stores: &[
        Stored { name: ERRORS, part: stored::GRAPHS, take: |fit| take(fit, |all| &all.se) },
        Stored { name: LEVELS, part: stored::GRAPHS, take: |fit| take(fit, |all| &all.q) },
    ],
    archived: &[Format::Csv],
    memory,
    writer: write,
    ..Declaration::DEFAULT
};

/// The effects, node by node.
#[derive(ToSchema)]
#[expect(dead_code, reason = "described, and never built")]
struct Coefficients {
    coefficients: Vec<Coefficient>,
}

/// Its numbers are null for a node that was left out, and for a covariate that cannot be told from the others.
#[derive(ToSchema)]
#[expect(dead_code, reason = "described, and never built")]
struct Coefficient {
    /// Present for a `per_trial` job, unless `trial` picked one.
    #[schema(nullable = false)]
    trial: Option<TrialName>,
    /// Present for a job with groups, unless `group` picked one.
    #[schema(nullable = false)]
    group: Option<String>,
    node: String,
    /// A level of a category is named like `site=north`.
    covariate: String,
    /// The change for one unit of the covariate.
    #[schema(required)]
    estimate: Option<f64>,
    /// Its standard error.
    #[schema(required)]
    se: Option<f64>,
    /// Benjamini and Hochberg's, over the nodes.
    #[schema(required)]
    q: Option<f64>,
}

struct Effect<'a> {
    /// Counted from the first graph that is meant.
    layer: usize,
    node: usize,
    covariate: &'a str,
    estimate: f64,
    se: f64,
    q: f64,
}

fn take(fit: &Fit, matrix: fn(&solver::Coefficients) -> &DMatrix<f64>) -> Option<Matrices> {
    Matrices::of_each_graph(fit, |graph| {
        let coefficients = graph.coefficients.as_ref()?;
        Some(Dense { values: matrix(coefficients).clone(), columns: coefficients.covariates.clone() })
    })
}

fn memory(view: &View) -> u64 {
    let covariates: usize = view.fit.dense(ESTIMATES)[view.layers.clone()].iter().map(|each| each.columns.len()).sum();
    View::record_memory(covariates * view.nodes.names.len(), 7)
}

fn write(view: &View, out: &mut dyn Write) -> Result<(), Error> {
    let covariates = covariates(view)?;
    let mut effects = effects(view, &covariates);
    if figure::FORMATS.contains(&view.format) {
        return view.write_page(draw(view, &covariates, effects)?, memory(view), out);
    }
    if let Some(top) = view.options.top {
        keep_clearest(&mut effects, top);
    }
    let mut columns = Vec::from_iter(view.layer_column(effects.iter().map(|effect| effect.layer)));
    columns.extend([
        Attribute::text("node", effects.iter().map(|effect| view.nodes.name(effect.node))),
        Attribute::text("covariate", effects.iter().map(|effect| effect.covariate)),
        Attribute::numbers("estimate", effects.iter().map(|effect| effect.estimate)),
        Attribute::numbers("se", effects.iter().map(|effect| effect.se)),
        Attribute::numbers("q", effects.iter().map(|effect| effect.q)),
    ]);
    view.write_records(&Records::new("coefficients", columns), out)
}

/// Those that the option `covariate` picks: one by its name, or all the levels of a category.
fn covariates<'a>(view: &View<'a>) -> Result<Vec<&'a str>, Invalid> {
    let mut all: Vec<&str> = Vec::new();
    for name in view.fit.dense(ESTIMATES).iter().flat_map(|estimates| &estimates.columns) {
        if !all.contains(&name.as_str()) {
            all.push(name);
        }
    }
    let Some(wanted) = view.options.covariate.as_deref() else { return Ok(all) };
    let is_wanted =
        |name: &&str| name.strip_prefix(wanted).is_some_and(|rest| rest.is_empty() || rest.starts_with('='));
    let picked: Vec<&str> = all.iter().copied().filter(is_wanted).collect();
    if picked.is_empty() { Err(Options::not_one_of("covariate", wanted, &all)) } else { Ok(picked) }
}

fn effects<'a>(view: &View<'a>, covariates: &[&str]) -> Vec<Effect<'a>> {
    let mut effects = Vec::new();
    for (layer, stored) in view.layers.clone().enumerate() {
        let matrices = [ESTIMATES, ERRORS, LEVELS].map(|name| &view.fit.dense(name)[stored]);
        let columns = matrices[0].columns.iter().enumerate().filter(|(_, name)| covariates.contains(&name.as_str()));
        for (node, row) in view.nodes.rows.iter().enumerate() {
            for (column, covariate) in columns.clone() {
                let [estimate, se, q] = matrices.map(|matrix| row.map_or(f64::NAN, |row| matrix.values[(row, column)]));
                effects.push(Effect { layer, node, covariate, estimate, se, q });
            }
        }
    }
    effects
}

/// Keeps, for each covariate, the `top` nodes whose estimate is furthest from 0 in standard errors, in any graph.
fn keep_clearest(effects: &mut Vec<Effect>, top: usize) {
    let mut clearest = BTreeMap::<&str, BTreeMap<usize, f64>>::new();
    for effect in effects.iter().filter(|effect| !(effect.estimate / effect.se).is_nan()) {
        let score = clearest.entry(effect.covariate).or_default().entry(effect.node).or_default();
        *score = score.max((effect.estimate / effect.se).abs());
    }
    for scores in clearest.values_mut() {
        let mut ranked = Vec::from_iter(std::mem::take(scores));
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        scores.extend(ranked.into_iter().take(top));
    }
    effects.retain(|effect| clearest.get(effect.covariate).is_some_and(|nodes| nodes.contains_key(&effect.node)));
}

fn draw(view: &View, covariates: &[&str], mut effects: Vec<Effect>) -> Result<Page, Invalid> {
    let top = view.options.top.unwrap_or(NODES_DRAWN[0]).min(NODES_DRAWN[1]);
    let groups = view.layer_axis.map_or(&[][..], |axis| axis.names);
    if covariates.len() > MAX_PANELS || groups.len() > 8 {
        let layer = view.layer_axis.map_or("group", |axis| axis.heading);
        let detail = format!(
            "The plot has room for {MAX_PANELS} covariates and 8 {layer}s. Pick one with `covariate` or `{layer}`."
        );
        return Err(Invalid::new("unsuitable_format", detail));
    }
    effects.retain(|effect| effect.estimate.is_finite() && effect.se.is_finite());
    let count = effects.len();
    keep_clearest(&mut effects, top);
    let rows = |covariate: &str| {
        let mut by_node = BTreeMap::<usize, Vec<Interval>>::new();
        for Effect { layer, node, estimate, se, q, .. } in effects.iter().filter(|effect| effect.covariate == covariate)
        {
            let interval = Interval {
                estimate: *estimate,
                ends: [estimate - 1.96 * se, estimate + 1.96 * se],
                is_filled: *q <= FILLED_Q,
                group: *layer,
            };
            by_node.entry(*node).or_default().push(interval);
        }
        let mean =
            |intervals: &[Interval]| intervals.iter().map(|each| each.estimate).sum::<f64>() / intervals.len() as f64;
        let mut rows: Vec<_> =
            by_node.into_iter().map(|(node, intervals)| (view.nodes.name(node), intervals)).collect();
        rows.sort_by(|a, b| mean(&b.1).total_cmp(&mean(&a.1)));
        rows
    };
    let mut caption = "Lines are 95% intervals.".to_owned();
    if covariates.iter().any(|name| name.contains('=')) {
        caption += " A level is compared with the first level in sorted order, which has no panel.";
    }
    if effects.len() < count {
        caption += &format!(" Each panel has the {top} nodes with the largest |estimate / standard error|.");
    }
    let family = view.source.provenance.settings.family;
    Ok(plot::intervals(&Intervals {
        panels: covariates.iter().map(|&title| plot::Panel { title, rows: rows(title) }).collect(),
        axis_title: match (view.source.provenance.transform(), family) {
            (Some(Transform::Rank), _) if view.fit.summary.decisions.is_some() => "Effect on the latent score",
            (Some(Transform::Rank), _) => "Effect on the normal score",
            (Some(Transform::Standardize), _) => "Effect in standard deviations",
            (Some(_), _) => "Effect on the log",
            (None, Some(Family::Poisson | Family::NegativeBinomial)) => "Effect on the log of the mean",
            (None, Some(Family::Bernoulli | Family::Binomial)) => "Effect on the log odds",
            (None, _) => "Effect",
        },
        groups,
        groups_title: view.source.provenance.settings.group.as_deref().unwrap_or("Trial"),
        fill_labels: Some([format!("q ≤ {FILLED_Q}"), format!("q > {FILLED_Q}")]),
        shares_rows: false,
        caption,
        shows_caption: view.options.caption.unwrap_or(true),
    }))
}
