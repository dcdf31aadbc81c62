//! Warnings about what `glen-signed` made of a study's design and groups.

use crate::solver::data::{Design, Observations};
use crate::solver::kernels::order::{median, spaced};
use crate::solver::{GroupSize, Settings, Warning, first_few};

/// Groups are uneven where one's usual depth is this many times another's, or its share of noise this much larger.
const DEPTH_RATIO: f64 = 3.0;
const NOISE_GAP: f64 = 0.2;

/// The signals of a group whose depth is looked at.
const SIGNALS: usize = 500;

/// A table is sparse where the usual node has this share of noise.
const SPARSE_NOISE: f64 = 0.45;

pub fn design_extended(terms: &[String]) -> Option<Warning> {
    let message = format!(
        "The covariates act in ways that their own terms miss, so these joined them: {}. A `curve` lets a number act smoothly, a \
         `factor` takes it as a category, and `a:b` lets one effect depend on the other. Without them, nodes that respond \
         alike would get false edges. The coefficients are those of the terms that you gave.",
        first_few(terms.iter().map(|term| format!("`{term}`")), 10)
    );
    (!terms.is_empty()).then(|| Warning::new("design_extended", message).suggest("extend_design", false))
}

/// The usual total of a signal, in each group.
pub fn depths(data: &Observations, nodes: &[usize], design: &Design) -> Vec<f64> {
    let total = |j: usize| nodes.iter().map(|&i| data.values()[(i, j)]).filter(|x| !x.is_nan()).sum::<f64>();
    let usual = |columns: &Vec<usize>| median(spaced(columns.len(), SIGNALS).into_iter().map(|k| total(columns[k])));
    design.graphs.iter().filter(|_| design.groups.is_some()).map(|columns| usual(columns).unwrap_or(0.0)).collect()
}

/// `depths` and `noise` have an entry for each group.
pub fn uneven_groups(groups: &[GroupSize], depths: Option<&[f64]>, noise: &[f64]) -> Option<Warning> {
    let mut sentences = Vec::new();
    let (compared, alone): (Vec<usize>, Vec<usize>) = (0..groups.len()).partition(|&k| groups[k].compared);
    if !alone.is_empty() {
        let listed =
            first_few(alone.iter().map(|&k| format!("`{}` ({} samples)", groups[k].name, groups[k].signals)), 10);
        sentences.push(format!(
            "Comparing takes two groups of about 20 samples or more, so these were fitted alone and make no difference: {listed}."
        ));
    }
    let extremes = |values: &[f64]| {
        let order = |a: &usize, b: &usize| values[*a].total_cmp(&values[*b]);
        compared.iter().copied().min_by(order).zip(compared.iter().copied().max_by(order))
    };
    let name = |k: usize| &groups[k].name;
    let in_depth = depths.and_then(|depths| {
        let (low, high) =
            extremes(depths).filter(|&(low, high)| depths[low] > 0.0 && depths[high] > DEPTH_RATIO * depths[low])?;
        Some(format!(
            "The samples of `{}` are {:.0} times as deep as those of `{}`",
            name(high),
            depths[high] / depths[low],
            name(low)
        ))
    });
    let in_ties = || {
        let (low, high) = extremes(noise).filter(|&(low, high)| noise[high] > noise[low] + NOISE_GAP)?;
        Some(format!(
            "The values of `{}` have many more ties, such as zeros, than those of `{}`",
            name(high),
            name(low)
        ))
    };
    sentences.extend(in_depth.or_else(in_ties).map(|seen| {
        format!("{seen}. The fit allows for that, but not exactly, so a difference between them may come from the measuring.")
    }));
    let message = sentences.join(" ") + " For one graph of all samples, leave out `group`.";
    (!sentences.is_empty()).then(|| Warning::new("uneven_groups", message).suggest("group", ""))
}

/// For a sparse table whose graph has far fewer `edges` than it has `associated` pairs, or than are `likely` to exist.
pub fn unresolved(
    (associated, likely, edges): (usize, f64, usize),
    noise: f64,
    settings: &Settings,
    nodes: usize,
) -> Option<Warning> {
    let message = format!(
        "{associated} pairs go together, but only {edges} can be shown to do so directly. Most nodes have so many zeros or other \
         ties that the data cannot say which of the rest are direct, so a missing edge says little. Fewer, more common nodes \
         would resolve more."
    );
    let fewer = (nodes > 20 && settings.hidden_factors == Some(0)).then_some(nodes / 2);
    (edges > 0 && noise > SPARSE_NOISE && associated > 2 * edges && likely > (2 * edges + 5) as f64)
        .then(|| Warning::new("unresolved_pairs", message).suggest_each("top_nodes", fewer))
}
