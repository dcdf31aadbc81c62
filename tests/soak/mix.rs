//! The kinds of job that the checks send in turn.

use reqwest::{
    Method,
    blocking::{
        RequestBuilder,
        multipart::{Form, Part},
    },
};

use crate::harness::{Server, csv, sparse_counts};

pub struct Kind {
    pub name: &'static str,
    file: Vec<u8>,
    samples: Option<String>,
    query: String,
}

/// A job of `glen` with `query` on `file`, and one of each kind that stores something more.
pub fn kinds(file: Vec<u8>, query: String) -> Vec<Kind> {
    const SIGNALS: usize = 60;
    let rows = (0..SIGNALS).map(|j| format!("s{j},{},{}\n", ["north", "south"][j % 2], 5.0 + (j % 7) as f64 / 3.0));
    let samples = format!("sample,site,ph\n{}", rows.collect::<String>());
    let kind = |name, query: &str, with_samples: bool| Kind {
        name,
        file: csv(6, SIGNALS),
        samples: with_samples.then(|| samples.clone()),
        query: format!("{query}&max_iterations=12"),
    };
    vec![
        Kind { name: "glen", file, samples: None, query: format!("method=glen&{query}") },
        kind("signed", "method=glen-signed&hidden_factors=1", false),
        kind("covariates", "covariates=site,ph", true),
        kind("groups", "method=glen-signed&group=site", true),
        kind("time", "time=true", false),
        Kind { file: sparse_counts(), ..kind("sparse", "top_nodes=5", false) },
    ]
}

impl Kind {
    /// The request that starts the job. `more` is added to its query.
    pub fn request(&self, server: &Server, more: &str) -> RequestBuilder {
        let mut form = Form::new().part("file", Part::bytes(self.file.clone()).file_name("counts"));
        if let Some(samples) = &self.samples {
            form = form.part("samples", Part::text(samples.clone()).file_name("samples.csv"));
        }
        server.request(Method::POST, &format!("/v1/jobs?{}{more}", self.query)).multipart(form)
    }
}
