//! The paths in a record's `links`.

use std::collections::BTreeMap;

use crate::jobs::{Dataset, Job, Status};
use crate::results;

/// Gives records their links, as the caller reaches the server.
#[derive(Clone)]
pub(super) struct Links {
    pub prefix: String,
}

impl Links {
    pub fn dataset(&self, mut dataset: Dataset) -> Dataset {
        let path = self.dataset_path(&dataset.id);
        dataset.links = BTreeMap::from([("values", format!("{path}/values")), ("self", path)]);
        dataset
    }

    pub fn job(&self, mut job: Job) -> Job {
        let path = format!("{}/v1/jobs/{}", self.prefix, job.id);
        let mut routes = vec!["events"];
        match job.status {
            Status::Succeeded => {
                routes.push("results");
                // A link can be followed as it is, so a result that needs a query has none.
                let plain = results::available(&job.contents).filter(|result| result.required.is_empty());
                routes.extend(plain.map(|result| result.name));
            }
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
