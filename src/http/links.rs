//! The paths in a record's `links`.

use std::collections::BTreeMap;

use crate::jobs::{Dataset, Job, Status};

const RESULTS: [&str; 9] =
    ["laplacian", "adjacency", "edges", "degrees", "communities", "offsets", "history", "graph", "archive"];

/// The routes of a job's results.
fn results(job: &Job) -> Vec<&'static str> {
    let mut routes = RESULTS.to_vec();
    routes.extend(job.signals.denoised.then_some("denoised"));
    routes.extend(job.signals.latent.then_some("latent"));
    routes.extend(job.signals.uncertainty.then_some("uncertainty"));
    routes
}

/// Gives records their links, as the caller reaches the server.
#[derive(Clone)]
pub(super) struct Links {
    pub prefix: String,
}

impl Links {
    pub fn dataset(&self, dataset: Dataset) -> Dataset {
        let path = self.dataset_path(&dataset.id);
        Dataset { links: BTreeMap::from([("values", format!("{path}/values")), ("self", path)]), ..dataset }
    }

    pub fn job(&self, mut job: Job) -> Job {
        let path = format!("{}/v1/jobs/{}", self.prefix, job.id);
        let mut routes = vec!["events"];
        match job.status {
            Status::Succeeded => routes.extend(results(&job)),
            Status::Queued | Status::Running => routes.push("cancel"),
            Status::Failed | Status::Cancelled => {}
        }
        job.links = routes.into_iter().map(|route| (route, format!("{path}/{route}"))).collect();
        job.links.extend([("dataset", self.dataset_path(&job.dataset)), ("self", path)]);
        job
    }

    fn dataset_path(&self, id: &str) -> String {
        format!("{}/v1/datasets/{id}", self.prefix)
    }
}
