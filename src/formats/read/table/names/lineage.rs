//! Lineages, such as `k__Bacteria; p__Firmicutes; c__Bacilli`, and the ranks in them.

use super::vocabulary;
use crate::formats::read::context::{Context, STRING_BYTES};
use crate::formats::read::error::Result;
use crate::solver::{Column, ColumnValues};

const RANKS: [&str; 8] = ["domain", "kingdom", "phylum", "class", "order", "family", "genus", "species"];
/// The places in [`RANKS`] of the parts of a lineage that does not mark them.
const UNMARKED: [usize; 7] = [1, 2, 3, 4, 5, 6, 7];
const TOP_TAXA: [&str; 6] = ["Bacteria", "Archaea", "Eukaryota", "Fungi", "Viruses", "Root"];

pub const SEPARATORS: [char; 2] = [';', '|'];

/// A part's rank and its taxon, if it is marked as Greengenes (`p__`), SILVA (`D_1__`) or SINTAX (`p:`) mark it.
fn marked(part: &str) -> Option<(usize, &str)> {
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

pub fn is_lineage(name: &str) -> bool {
    let first = name.split(SEPARATORS).next().unwrap_or(name);
    (first.contains("__") && marked(first).is_some()) || (first.len() < name.len() && TOP_TAXA.contains(&bare(first)))
}

fn split(lineage: &str) -> [Option<&str>; RANKS.len()] {
    let is_sintax = lineage.starts_with("d:") || lineage.starts_with("k:");
    let parts = lineage.split(|c| SEPARATORS.contains(&c) || (is_sintax && c == ',')).map(str::trim);
    let is_marked = parts.clone().any(|part| marked(part).is_some());
    let mut taxa = [None; RANKS.len()];
    for (position, part) in parts.filter(|part| bare(part) != "Root").enumerate() {
        let placed = if is_marked { marked(part) } else { UNMARKED.get(position).map(|&rank| (rank, part)) };
        if let Some((rank, taxon)) = placed {
            taxa[rank] = Some(bare(taxon)).filter(|taxon| !matches!(*taxon, "" | "__" | "NA" | "Unassigned"));
        }
    }
    taxa
}

/// A column for each rank, from a column of lineages or else from the nodes' names. A rank that already has a column
/// is left as it is.
pub fn ranks(names: &[String], columns: &[Column], context: &mut Context) -> Result<Vec<Column>> {
    let in_columns = columns.iter().filter_map(|column| {
        let ColumnValues::Categories(levels) = &column.values else { return None };
        let is_headed =
            matches!(vocabulary::plain(&column.name).as_str(), "taxonomy" | "taxon" | "lineage" | "consensuslineage");
        Some((is_headed, levels.iter().map(|level| level.as_deref().unwrap_or_default()).collect()))
    });
    let are_lineages = |(is_headed, texts): &(bool, Vec<&str>)| {
        let given = || texts.iter().filter(|text| !matches!(**text, "" | "Unassigned")).take(200);
        let is_one = |text: &&&str| is_lineage(text) || (*is_headed && text.contains([';', '|', ':']));
        given().filter(is_one).count() * 2 > given().count()
    };
    let in_names = (false, names.iter().map(String::as_str).collect());
    let Some((_, lineages)) = in_columns.chain([in_names]).find(are_lineages) else { return Ok(vec![]) };
    context.reserve(1, lineages.iter().map(|lineage| lineage.len() + RANKS.len() * (STRING_BYTES + 16)).sum())?;
    let taxa: Vec<_> = lineages.into_iter().map(split).collect();
    let is_new = |&(rank, name): &(usize, &str)| {
        taxa.iter().any(|taxa| taxa[rank].is_some()) && columns.iter().all(|column| column.name != name)
    };
    let column = |(rank, name): (usize, &str)| {
        Column::categories(name, taxa.iter().map(|taxa| taxa[rank].map(str::to_owned)).collect())
    };
    Ok(RANKS.into_iter().enumerate().filter(is_new).map(column).collect())
}
