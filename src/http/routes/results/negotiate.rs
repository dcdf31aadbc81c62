//! Chooses an answer's format from `format` or `Accept`.

use axum::http::header::ACCEPT;
use axum::http::{HeaderMap, StatusCode, Uri};

use crate::http::error::ApiError;
use crate::http::extract::query_pairs;
use crate::results::{Format, Options};

/// The one of the `offered` formats that the query names, or else that `Accept` likes best. The default comes first.
pub fn format(offered: &[Format], uri: &Uri, headers: &HeaderMap) -> Result<Format, ApiError> {
    let Some((_, name)) = query_pairs(uri).find(|(key, _)| key == "format") else {
        return if let [only] = offered { Ok(*only) } else { accepted(offered, headers) };
    };
    let is_named = |format: &Format| format.to_string() == name || (*format == Format::Cytoscape && name == "json");
    offered.iter().copied().find(is_named).ok_or_else(|| Options::not_one_of("format", &name, offered).into())
}

/// By RFC 9110, section 12.5.1.
fn accepted(offered: &[Format], headers: &HeaderMap) -> Result<Format, ApiError> {
    let ranges =
        headers.get_all(ACCEPT).iter().filter_map(|value| value.to_str().ok()).flat_map(|list| list.split(','));
    let ranges: Vec<(String, f32)> = ranges.filter_map(parse_range).collect();
    if ranges.is_empty() {
        return Ok(offered[0]);
    }
    // The most specific range that matches gives the quality. Of equal qualities, the more specific wins.
    let liking = |format: Format| {
        let essence = format.media_type();
        let specificity = |range: &str| match range.strip_suffix('*') {
            Some("*/") => Some(0),
            Some(family) => essence.starts_with(family).then_some(1),
            None => (range == essence).then_some(2),
        };
        let matches = ranges.iter().filter_map(|(range, quality)| Some((*quality, specificity(range)?)));
        matches.max_by_key(|&(_, specificity)| specificity).filter(|&(quality, _)| quality > 0.0)
    };
    let liked = offered.iter().filter_map(|&format| Some((liking(format)?, format)));
    liked.reduce(|best, next| if next.0 > best.0 { next } else { best }).map(|(_, format)| format).ok_or_else(|| {
        let types: Vec<_> = offered.iter().map(|format| format.media_type()).collect();
        let detail = format!("`Accept` allows none of this route's types: {}. Or give `format`.", types.join(", "));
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
