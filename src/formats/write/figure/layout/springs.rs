//! Places each node near its strong neighbours, in the way that suits the graph's size and density.

use std::collections::BTreeMap;

use super::backbone::backbone;
use super::points::{align, centre, fill, separate};
use super::untangle::{Line, untangle};
use super::{Layout, dense, packing, stress};
use crate::formats::write::figure::edge::Edge;

/// The share of the page that the communities of a large graph take.
const PATCH_COVER: f64 = 0.62;

/// A point for each of the layout's linked nodes.
pub fn place(layout: &Layout, edges: &[Edge], communities: &[usize]) -> Vec<[f64; 2]> {
    let Layout { linked, frame, .. } = layout;
    let mut points = if layout.is_dense {
        dense::embed(&lines(layout, edges), &linked.iter().map(|&node| communities[node]).collect::<Vec<_>>())
    } else {
        packing::embed_parts(edges, communities, linked, *frame)
    };
    fill(&mut points, frame.map(|length| length / 2.0), layout.half_span());
    if !layout.has_room_for_names {
        gather_communities(&mut points, edges, communities, linked, *frame);
    } else if !layout.is_dense {
        // The stress crowds the middle and leaves the corners empty.
        let cover = (0.3 + linked.len() as f64 / 500.0).min(0.55);
        let share = 0.5 * (cover * frame[0] * frame[1] / linked.len() as f64).sqrt();
        separate(&mut points, &vec![[1.15 * share, share / 1.15]; linked.len()], *frame);
    }
    make_room(layout, edges, &mut points);
    if layout.has_room_for_names && !layout.is_dense {
        let clearance = layout.radii[1] + 9.5;
        untangle(&mut points, &layout.rooms(), lines(layout, edges).into_iter(), *frame, clearance);
    }
    points
}

/// The same picture as the `original`'s, in this layout's frame.
pub fn copy(layout: &Layout, original: &Layout, edges: &[Edge]) -> Vec<[f64; 2]> {
    let mut points: Vec<[f64; 2]> = layout.linked.iter().map(|&node| original.positions[node]).collect();
    fill(&mut points, layout.frame.map(|length| length / 2.0), layout.half_span());
    if layout.has_room_for_names {
        make_room(layout, edges, &mut points);
    }
    points
}

fn make_room(layout: &Layout, edges: &[Edge], points: &mut [[f64; 2]]) {
    if layout.is_dense {
        dense::clear_edges(points, &lines(layout, edges), layout.radii[1] + 9.0, layout.frame);
    }
    separate(points, &layout.rooms(), layout.frame);
}

fn lines(layout: &Layout, edges: &[Edge]) -> Vec<Line> {
    let place = |node| layout.linked.partition_point(|&other| other < node);
    edges.iter().map(|edge| Line { ends: edge.ends().map(place), weight: edge.weight }).collect()
}

/// Gives each community a patch of its own, near the place that it has among `points`.
///
/// In a large graph a few edges between communities bring all nodes close, and the stress alone makes a tangle.
fn gather_communities(
    points: &mut [[f64; 2]],
    edges: &[Edge],
    communities: &[usize],
    linked: &[usize],
    size: [f64; 2],
) {
    let mut groups = BTreeMap::<usize, (Vec<usize>, Vec<Edge>)>::new();
    linked.iter().enumerate().for_each(|(k, &i)| groups.entry(communities[i]).or_default().0.push(k));
    for edge in edges.iter().filter(|edge| communities[edge.source] == communities[edge.target]) {
        groups.entry(communities[edge.source]).or_default().1.push(*edge);
    }
    let (mut centres, patches): (Vec<_>, Vec<_>) = groups
        .values()
        .map(|(members, _)| {
            let share = members.len() as f64 / linked.len() as f64;
            (centre(members.iter().map(|&k| points[k])), size.map(|length| 0.5 * length * (PATCH_COVER * share).sqrt()))
        })
        .unzip();
    separate(&mut centres, &patches, size);
    for (((members, edges), centre), patch) in groups.values().zip(centres).zip(patches) {
        let nodes: Vec<usize> = members.iter().map(|&k| linked[k]).collect();
        let mut inside = stress::embed(&backbone(edges, communities, &nodes), 1);
        align(&mut inside, patch);
        fill(&mut inside, centre, patch.map(|half| 0.88 * half));
        members.iter().zip(inside).for_each(|(&k, point)| points[k] = point);
    }
}
