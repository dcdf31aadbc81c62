//! The ranks of a taxonomy, as node columns are headed.

/// From the highest down.
pub const RANKS: [&str; 8] = ["domain", "kingdom", "phylum", "class", "order", "family", "genus", "species"];

/// `ranks` are places in [`RANKS`]. Neurons have a class too, proteins a domain and a family, and questions an order.
pub fn are_a_taxonomy(ranks: &[usize]) -> bool {
    let has = |name: &str| ranks.iter().any(|&rank| RANKS[rank] == name);
    has("kingdom") || has("phylum") || has("genus") || (has("order") && has("family")) || ranks.len() >= 4
}
