//! Lineages, such as `k__Bacteria; p__Firmicutes; c__Bacilli`, and the ranks in them.

use crate::solver::RANKS;

/// The places in [`RANKS`] of the parts of a lineage that does not mark them.
pub const UNMARKED: [usize; 7] = [1, 2, 3, 4, 5, 6, 7];
const TOP_TAXA: [&str; 10] =
    ["Bacteria", "Archaea", "Eukaryota", "Fungi", "Viruses", "Root", "Animalia", "Metazoa", "Plantae", "Viridiplantae"];
/// Words that say, wherever they stand in a name, that the taxon is not known.
const UNKNOWN_WORDS: [&str; 9] = [
    "uncultured",
    "uncultivated",
    "unclassified",
    "unidentified",
    "unassigned",
    "undetermined",
    "unknown",
    "metagenome",
    "norank",
];
/// Whole names that say the same, with single spaces between their words.
const UNKNOWN_NAMES: [&str; 11] =
    ["", "na", "n a", "nan", "none", "null", "other", "sp", "spp", "no rank", "ambiguous taxa"];

pub const SEPARATORS: [char; 2] = [';', '|'];

/// A part's rank and its taxon, if it is marked as Greengenes (`p__`), SILVA (`D_1__`) or SINTAX (`p:`) mark it.
pub fn marked(part: &str) -> Option<(usize, &str)> {
    let (mark, taxon) = part.split_once("__").or_else(|| part.split_once(':'))?;
    let rank = match mark.as_bytes() {
        b"sk" => 0,
        &[letter] => RANKS.iter().position(|rank| rank.as_bytes()[0] == letter)?,
        &[b'D', b'_', level] => *UNMARKED.get(usize::from(level.checked_sub(b'0')?))?,
        _ => return None,
    };
    Some((rank, taxon))
}

/// Without mothur's confidence, as in `Firmicutes(100)`, and its quotes.
fn bare(taxon: &str) -> &str {
    let confident = taxon.strip_suffix(')').and_then(|rest| rest.rsplit_once('('));
    confident
        .filter(|(_, number)| number.parse::<f64>().is_ok())
        .map_or(taxon, |(name, _)| name)
        .trim()
        .trim_matches('"')
}

/// One part of a lineage without its mark, unless that is all there is.
pub fn unmarked(part: &str) -> Option<&str> {
    Some(bare(marked(part.trim()).map_or(part, |(_, name)| name)).trim_start_matches('_'))
        .filter(|name| !name.is_empty())
}

/// The same, if it names a taxon.
pub fn taxon(part: &str) -> Option<&str> {
    let name = unmarked(part)?;
    let lower = name.to_lowercase();
    let words: Vec<_> = lower.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let is_unknown = words.iter().any(|word| UNKNOWN_WORDS.contains(word))
        || UNKNOWN_NAMES.contains(&words.join(" ").as_str())
        || words.ends_with(&["incertae", "sedis"]);
    (!is_unknown).then_some(name)
}

pub fn is_top_taxon(name: &str) -> bool {
    TOP_TAXA.contains(&bare(name))
}

pub fn is_lineage(name: &str) -> bool {
    let first = name.split(SEPARATORS).next().unwrap_or(name);
    (first.contains("__") && marked(first).is_some()) || (first.len() < name.len() && is_top_taxon(first))
}

/// The taxon at each of [`RANKS`].
pub fn split(lineage: &str) -> [Option<&str>; RANKS.len()] {
    let is_sintax = lineage.starts_with("d:") || lineage.starts_with("k:");
    let parts = lineage.split(|c| SEPARATORS.contains(&c) || (is_sintax && c == ',')).map(str::trim);
    let is_marked = parts.clone().any(|part| marked(part).is_some());
    let mut taxa = [None; RANKS.len()];
    for (position, part) in parts.filter(|part| bare(part) != "Root").enumerate() {
        let placed = if is_marked { marked(part) } else { UNMARKED.get(position).map(|&rank| (rank, part)) };
        if let Some((rank, name)) = placed {
            taxa[rank] = taxon(name);
        }
    }
    taxa
}
