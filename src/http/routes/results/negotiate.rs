//! Chooses an answer's format from `format` or `Accept`.

use axum::http::header::ACCEPT;
use axum::http::{HeaderMap, StatusCode};

use crate::formats::write::{ArrayFormat, NetworkFormat, RecordsFormat};
use crate::http::error::ApiError;

/// How a format is announced.
#[derive(Clone, Copy)]
pub struct Media {
    pub content_type: &'static str,
    pub extension: &'static str,
}

impl Media {
    pub const JSON: Self = Self::new("application/json", "json");
    pub const ZIP: Self = Self::new("application/zip", "zip");
    const CSV: Self = Self::new("text/csv; charset=utf-8", "csv");
    const TSV: Self = Self::new("text/tab-separated-values; charset=utf-8", "tsv");

    const fn new(content_type: &'static str, extension: &'static str) -> Self {
        Self { content_type, extension }
    }

    /// The type without its parameters.
    fn essence(self) -> &'static str {
        self.content_type.split_once(';').map_or(self.content_type, |(essence, _)| essence)
    }
}

/// The formats that a route offers.
pub trait Format: Copy + 'static {
    /// The default comes first.
    const ALL: &[Self];

    fn media(self) -> Media;
}

impl Format for ArrayFormat {
    const ALL: &[Self] = &[Self::Json, Self::Csv, Self::Tsv, Self::Npy, Self::Mat, Self::Mtx];

    fn media(self) -> Media {
        match self {
            Self::Json => Media::JSON,
            Self::Csv => Media::CSV,
            Self::Tsv => Media::TSV,
            Self::Npy => Media::new("application/x-npy", "npy"),
            Self::Mat => Media::new("application/x-matlab-data", "mat"),
            Self::Mtx => Media::new("text/x-matrix-market; charset=utf-8", "mtx"),
        }
    }
}

impl Format for RecordsFormat {
    const ALL: &[Self] = &[Self::Json, Self::Csv, Self::Tsv];

    fn media(self) -> Media {
        match self {
            Self::Json => Media::JSON,
            Self::Csv => Media::CSV,
            Self::Tsv => Media::TSV,
        }
    }
}

impl Format for NetworkFormat {
    const ALL: &[Self] = &[Self::Cytoscape, Self::Graphml, Self::Gexf, Self::Svg];

    fn media(self) -> Media {
        match self {
            Self::Cytoscape => Media::new("application/json", "cyjs"),
            Self::Graphml => Media::new("application/graphml+xml", "graphml"),
            Self::Gexf => Media::new("application/gexf+xml", "gexf"),
            Self::Svg => Media::new("image/svg+xml", "svg"),
        }
    }
}

/// `given` if there is one, or else the format that `Accept` likes best (RFC 9110, section 12.5.1).
pub fn negotiate<F: Format>(given: Option<F>, headers: &HeaderMap) -> Result<F, ApiError> {
    if let Some(format) = given {
        return Ok(format);
    }
    let ranges =
        headers.get_all(ACCEPT).iter().filter_map(|value| value.to_str().ok()).flat_map(|list| list.split(','));
    let ranges: Vec<(String, f32)> = ranges.filter_map(parse_range).collect();
    if ranges.is_empty() {
        return Ok(F::ALL[0]);
    }
    // The most specific range that matches gives the quality. Of equal qualities, the more specific wins.
    let liking = |format: F| {
        let essence = format.media().essence();
        let specificity = |range: &str| match range.strip_suffix('*') {
            Some("*/") => Some(0),
            Some(family) => essence.starts_with(family).then_some(1),
            None => (range == essence).then_some(2),
        };
        let matches = ranges.iter().filter_map(|(range, quality)| Some((*quality, specificity(range)?)));
        matches.max_by_key(|&(_, specificity)| specificity).filter(|&(quality, _)| quality > 0.0)
    };
    let liked = F::ALL.iter().filter_map(|&format| Some((liking(format)?, format)));
    liked.reduce(|best, next| if next.0 > best.0 { next } else { best }).map(|(_, format)| format).ok_or_else(|| {
        let offered: Vec<_> = F::ALL.iter().map(|format| format.media().essence()).collect();
        let detail = format!("`Accept` allows none of this route's types: {}. Or give `format`.", offered.join(", "));
        ApiError::new(StatusCode::NOT_ACCEPTABLE, "not_acceptable", detail)
    })
}

fn parse_range(text: &str) -> Option<(String, f32)> {
    let text = text.to_ascii_lowercase();
    let mut parts = text.split(';').map(str::trim);
    let range = parts.next().filter(|range| range.contains('/'))?;
    let quality = parts.find_map(|part| part.strip_prefix("q=")?.parse().ok());
    Some((range.to_owned(), quality.unwrap_or(1.0)))
}
