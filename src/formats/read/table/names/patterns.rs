//! What a name looks like: one of a taxon, gene, item or neuron, or one of a sample.

use super::lineage;

/// The kinds of name that tell an axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pattern {
    Sequence,
    Lineage,
    /// QIIME 2 names a feature by the MD5 of its sequence.
    Hash,
    /// `OTU_12`, `ENSG00000090103`, `Q3`.
    NodeCode,
    /// `Quercus robur`.
    Binomial,
    /// `plot7`, `SRR1234567`, a cell's barcode, a file of reads.
    Sample,
    Date,
    /// `S01` or `P7`, which are as a rule samples and participants.
    ShortSample,
}

impl Pattern {
    /// How strongly such names say that they are those of nodes, or below 0 of signals.
    pub fn weight(self) -> i32 {
        match self {
            Self::Sequence | Self::Lineage | Self::Hash => 4,
            Self::NodeCode => 3,
            Self::Binomial => 2,
            Self::ShortSample => -2,
            Self::Sample | Self::Date => -3,
        }
    }

    pub fn is_node(self) -> bool {
        self.weight() > 0
    }

    /// Whether a program made every node's name in this way, so that any other name is not a node's.
    pub fn is_strict(self) -> bool {
        matches!(self, Self::Sequence | Self::Lineage | Self::Hash)
    }
}

/// Words that a node's number follows.
const NODE_STEMS: &str = "otu asv zotu sotu esv sv denovo motu sgb mag taxon taxa sp spp spec species gene feature node neuron unit \
    channel chan ch electrode roi sensor item q question protein transcript metabolite compound peak cog pf go ec ko mir hmdb \
    ensg enst ensmusg ensmust ensrnog ensdarg fbgn wbgene ilmn loc";
/// Words that a sample's number follows.
const SAMPLE_STEMS: &str = "sample samp smp site plot quadrat transect station stn st haul trap core subject subj sub participant \
    respondent patient donor mouse rep replicate control ctrl treated case day week month time bin frame obs visit library \
    srr err drr srs ers samn gsm tcga gtex échantillon muestra";
const READ_FILES: [&str; 7] = [".bam", ".sam", ".fastq", ".fq", ".cel", ".mzml", ".bracken"];
const LATIN_ENDINGS: [&str; 14] = ["us", "um", "ur", "ix", "a", "is", "ii", "i", "ae", "ens", "ans", "or", "ex", "des"];

pub fn of(name: &str) -> Option<Pattern> {
    let is_bases = |text: &str| text.bytes().all(|byte| b"ACGTN".contains(&byte));
    let is_barcode = |part: &str| (12..=24).contains(&part.len()) && is_bases(part);
    if name.len() >= 40 && is_bases(name) {
        Some(Pattern::Sequence)
    } else if lineage::is_lineage(name) {
        Some(Pattern::Lineage)
    } else if is_hash(name) {
        Some(Pattern::Hash)
    } else if name.len() > 200 {
        None
    } else if is_date(name) {
        Some(Pattern::Date)
    } else if name.split(['-', '_', '.']).any(is_barcode) {
        Some(Pattern::Sample)
    } else {
        by_stem(&name.to_lowercase()).or_else(|| is_binomial(name).then_some(Pattern::Binomial))
    }
}

/// R puts an `X` before a name that starts with a digit.
fn is_hash(name: &str) -> bool {
    let digits = name.strip_prefix('X').unwrap_or(name);
    digits.len() == 32 && digits.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f'))
}

fn is_date(name: &str) -> bool {
    let day = name.split([' ', 'T']).next().unwrap_or(name);
    let lengths: Vec<_> = day.split(['-', '/', '.']).map(str::len).collect();
    day.bytes().all(|byte| byte.is_ascii_digit() || b"-/.".contains(&byte))
        && matches!(lengths[..], [4, 1 | 2, 1 | 2] | [1 | 2, 1 | 2, 4])
}

/// Judges by a word that a number follows, as `OTU` in `b_OTU_1045`.
fn by_stem(lower: &str) -> Option<Pattern> {
    if READ_FILES.iter().any(|ending| lower.contains(ending)) {
        return Some(Pattern::Sample);
    }
    let number = lower.find(|c: char| c.is_ascii_digit())?;
    let before = lower[..number].trim_end_matches(|c: char| !c.is_alphabetic());
    let stem = before.rsplit(|c: char| !c.is_alphabetic()).next()?;
    let among = |stems: &str| stems.split(' ').any(|known| known == stem);
    let is_kegg = before == "k" && lower.len() == 6;
    if among(NODE_STEMS) || is_kegg || lower.ends_with("_at") {
        Some(Pattern::NodeCode)
    } else if among(SAMPLE_STEMS) || lower.starts_with("tcga") || lower.starts_with("gtex") {
        Some(Pattern::Sample)
    } else {
        matches!(before, "s" | "p").then_some(Pattern::ShortSample)
    }
}

fn is_binomial(name: &str) -> bool {
    let mut words = name.split([' ', '_', '.']);
    let (Some(genus), Some(epithet)) = (words.next(), words.next()) else { return false };
    let is_lower = |text: &str| text.bytes().all(|byte| byte.is_ascii_lowercase());
    let is_latin = epithet.len() >= 4 && LATIN_ENDINGS.iter().any(|ending| epithet.ends_with(ending));
    genus.len() >= 3
        && genus.strip_prefix(|c: char| c.is_ascii_uppercase()).is_some_and(is_lower)
        && is_lower(epithet)
        && (is_latin || matches!(epithet, "sp" | "spp"))
}

/// The pattern that most of the names have, and a name that has it.
pub fn of_most(names: &[impl AsRef<str>]) -> Option<(Pattern, &str)> {
    let looked_at = names.iter().step_by(names.len().div_ceil(200).max(1)).map(AsRef::as_ref);
    let count = looked_at.len();
    let found: Vec<_> = looked_at.filter_map(|name| Some((of(name)?, name))).collect();
    let times = |pattern: Pattern| found.iter().filter(|(other, _)| *other == pattern).count();
    found.iter().copied().find(|&(pattern, _)| times(pattern) * 2 > count && times(pattern) >= 2)
}
