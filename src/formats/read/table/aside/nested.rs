//! Tables that list a clade and also its parts, as those of MetaPhlAn, Kraken and HUMAnN do.

use std::collections::{BTreeMap, HashMap};

use crate::formats::read::table::draft::{Draft, Side};
use crate::formats::read::table::names::lineage::SEPARATORS;

/// The lines to leave out so that no read is counted twice, in rising order. The finest rank down to species stays.
pub fn find(draft: &Draft, side: Side) -> Vec<usize> {
    let names = draft.names(side);
    if !names.iter().any(|name| name.contains(SEPARATORS)) {
        return vec![];
    }
    let lines: HashMap<_, _> = names.iter().enumerate().map(|(line, name)| (name.as_str(), line)).collect();
    let mut finer = vec![];
    let mut parts = BTreeMap::<usize, Vec<usize>>::new();
    for (line, name) in names.iter().enumerate() {
        let Some((above, last)) = name.rsplit_once(SEPARATORS) else { continue };
        let Some(&whole) = lines.get(above) else { continue };
        // HUMAnN splits each function by the species that has it, and MetaPhlAn each species by strain.
        let is_stratum = !above.contains("__") && (last.starts_with("g__") || last == "unclassified");
        if is_stratum || last.starts_with("t__") {
            finer.push(line);
        } else {
            parts.entry(whole).or_default().push(line);
        }
    }
    // Elsewhere, a lineage that stops short holds the reads that could not be placed further, and is a taxon like any other.
    let holds_its_parts = |(&whole, parts): (&usize, &Vec<usize>)| {
        (0..draft.axis(side.other()).length.min(50)).all(|across| {
            let sum: f64 = parts.iter().map(|&part| draft.get(side, part, across)).filter(|x| !x.is_nan()).sum();
            let total = draft.get(side, whole, across);
            total.is_nan() || sum <= total * 1.001 + 1e-4
        })
    };
    if parts.len() >= 2 && parts.iter().filter(|&clade| holds_its_parts(clade)).count() * 10 >= parts.len() * 9 {
        finer.extend(parts.keys());
        finer.extend(["UNKNOWN", "UNCLASSIFIED"].iter().filter_map(|name| lines.get(name)));
    }
    finer.sort_unstable();
    finer.dedup();
    finer
}
