//! The file formats that glen writes.

use std::fmt;
use std::io;
use std::str::FromStr;

use serde::de::{IntoDeserializer, value};
use serde::{Deserialize, Serialize};

/// A file format.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, utoipa::ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Format {
    Json,
    Csv,
    Tsv,
    Npy,
    Mat,
    Mtx,
    Cytoscape,
    Graphml,
    Gexf,
    Svg,
    Pdf,
    Png,
    Text,
    Zip,
}

impl Format {
    /// Of a file's name, without the dot.
    pub fn extension(self) -> String {
        match self {
            Self::Cytoscape => "cyjs".to_owned(),
            Self::Text => "txt".to_owned(),
            _ => self.to_string(),
        }
    }

    /// The value of `Content-Type`.
    pub fn content_type(self) -> &'static str {
        match self {
            Self::Json | Self::Cytoscape => "application/json",
            Self::Csv => "text/csv; charset=utf-8",
            Self::Tsv => "text/tab-separated-values; charset=utf-8",
            Self::Npy => "application/x-npy",
            Self::Mat => "application/x-matlab-data",
            Self::Mtx => "text/x-matrix-market; charset=utf-8",
            Self::Graphml => "application/graphml+xml",
            Self::Gexf => "application/gexf+xml",
            Self::Svg => "image/svg+xml",
            Self::Pdf => "application/pdf",
            Self::Png => "image/png",
            Self::Text => "text/plain; charset=utf-8",
            Self::Zip => "application/zip",
        }
    }

    /// The content type without its parameters.
    pub fn media_type(self) -> &'static str {
        self.content_type().split(';').next().unwrap_or_default()
    }

    /// Whether its files are other than text.
    pub fn is_binary(self) -> bool {
        matches!(self, Self::Npy | Self::Mat | Self::Pdf | Self::Png | Self::Zip)
    }

    /// For a writer that is handed a format which it does not list.
    pub(super) fn cannot_hold(self, what: &str) -> io::Error {
        io::Error::other(format!("`{self}` cannot hold {what}"))
    }
}

/// As `format=` spells it.
impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

impl FromStr for Format {
    type Err = value::Error;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        Self::deserialize(text.into_deserializer())
    }
}
