//! The line under a figure, which says what is shown and what is not, and the line under a group's name.

use super::scene::Scene;
use crate::results::decided;
use crate::results::options::Sign;
use crate::results::view::View;
use crate::results::words::counted;
use crate::solver::GroupSize;

/// Which of the fit's graphs this is, if it has several.
pub fn subject(view: &View, scene: &Scene) -> Option<String> {
    if scene.is_of_differences {
        return Some("Differences between groups".to_owned());
    }
    let trials = view.fit.labels.trials.as_ref().filter(|_| view.fit.per_trial);
    let trials = trials.map(|names| match &names[view.layers.clone()] {
        [name] => format!("Trial {name}"),
        several => format!("Mean of {} trials", several.len()),
    });
    view.options.group.clone().or(trials)
}

/// The groups' sizes and how each was fitted, if the fit recorded that.
fn groups<'a>(view: &View<'a>) -> &'a [GroupSize] {
    view.fit.summary.decisions.as_ref().map_or(&[], |decisions| &decisions.groups)
}

pub fn group<'a>(view: &View<'a>, name: &str) -> Option<&'a GroupSize> {
    groups(view).iter().find(|group| group.name == name)
}

pub fn subtitle(group: &GroupSize) -> String {
    let how = if group.compared { "fitted with shared evidence" } else { "fitted alone" };
    format!("{}, {how}", counted(group.signals, "sample"))
}

pub fn caption(view: &View, scene: &Scene) -> String {
    let options = view.options;
    let all_nodes = view.fit.node_names().len();
    let nodes = match scene.shown.iter().filter(|&&is_shown| is_shown).count() {
        shown if shown < all_nodes => format!("{shown} of {all_nodes} nodes"),
        _ => counted(all_nodes, "node"),
    };
    let noun = if scene.is_of_differences { "difference" } else { "edge" };
    let mut edges = counted(scene.total_edges, noun);
    if scene.is_side_by_side && scene.total_edges > 0 {
        edges += &format!(" in {} groups", scene.titles.len());
    }
    if scene.is_of_differences {
        edges += " between groups";
    }
    if let Some(fdr) = view.fdr {
        edges += &format!(" at a false discovery rate of {fdr}");
    }
    let conditions = [
        options.min_z.map(|z| format!("z ≥ {z}")),
        options.min_weight.filter(|&weight| weight > 0.0).map(|weight| format!("absolute weight ≥ {weight}")),
        options.sign.map(|sign| format!("a {} sign", if sign == Sign::Positive { "positive" } else { "negative" })),
    ];
    let conditions: Vec<String> = conditions.into_iter().flatten().collect();
    let drawn = scene.graph.edges.len();
    let is_cut = conditions.is_empty() || options.top.is_some();
    let part = match (drawn < scene.total_edges, conditions.is_empty()) {
        (false, _) => String::new(),
        (true, true) if scene.is_side_by_side => format!(" The strongest of each group are shown, {drawn} in all."),
        (true, true) => format!(" Shown: the {drawn} strongest."),
        (true, false) => {
            format!(" Shown: the {drawn}{} with {}.", if is_cut { " strongest" } else { "" }, conditions.join(" and "))
        }
    };
    let chosen = options.group.as_deref().and_then(|name| group(view, name));
    let size = chosen.map(|group| format!(" ({})", counted(group.signals, "sample"))).unwrap_or_default();
    let subject = subject(view, scene)
        .filter(|_| !scene.is_of_differences)
        .map(|subject| format!("{subject}{size}: "))
        .unwrap_or_default();
    let sharing: String = decided::groups(groups(view)).iter().map(|sentence| format!(" {sentence}")).collect();
    format!("{subject}{nodes}, {edges}.{part}{sharing}")
}
