//! The line under a figure, which says what is shown and what is not, and the line under a group's name.

use super::scene::Scene;
use super::selection::Subject;
use crate::formats::write::figure::shorten;
use crate::results::decided;
use crate::results::graph::Signs;
use crate::results::options::Sign;
use crate::results::view::View;
use crate::results::words::counted;
use crate::solver::GroupSize;

/// Which of the fit's graphs this is, if it has several.
pub fn subject(view: &View, scene: &Scene) -> Option<String> {
    if scene.subject == Subject::Differences {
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

/// With its column, since a `1` or a `TRUE` says nothing by itself.
pub fn group_title(view: &View, name: &str) -> String {
    match &view.source.provenance.settings.group {
        Some(column) => format!("{column} = {name}"),
        None => name.to_owned(),
    }
}

pub fn subtitle(group: &GroupSize, subject: Subject) -> String {
    if subject == Subject::Correlations {
        return counted(group.signals, "sample");
    }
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
    let mut edges = counted(scene.total_edges, scene.subject.noun());
    if scene.is_side_by_side && scene.total_edges > 0 {
        edges += &format!(" in {} groups", scene.titles.len());
    }
    if scene.subject == Subject::Differences {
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
        .filter(|_| scene.subject != Subject::Differences)
        .map(|subject| if options.group.is_some() { group_title(view, &subject) } else { subject })
        .map(|subject| format!("{subject}{size}: "))
        .unwrap_or_default();
    // Each group's correlations are its own.
    let sharing_groups = if scene.subject == Subject::Correlations { &[] } else { groups(view) };
    let sharing: String = decided::groups(sharing_groups).iter().map(|sentence| format!(" {sentence}")).collect();
    format!("{subject}{nodes}, {edges}.{part}{}{sharing}", placing(view, scene))
}

/// What the places mean, where a reader might take them for something else.
fn placing(view: &View, scene: &Scene) -> String {
    let has_negative_edges = scene.strokes.iter().any(|stroke| stroke.dashed);
    match view.options.x_by.as_deref().zip(view.options.y_by.as_deref()) {
        Some((x_by, y_by)) => format!(" Nodes are placed by {} and {}.", shorten(x_by), shorten(y_by)),
        None if view.signs() == Signs::Arbitrary && has_negative_edges => {
            " Communities and places ignore which way round a node is scored.".to_owned()
        }
        None => String::new(),
    }
}
