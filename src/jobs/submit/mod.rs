//! Accepting data sets and jobs. Objects are stored first and records committed after, so a record never names
//! anything that is not there.

mod idempotency;
mod memory;
mod preview;
mod quotas;
mod tables;

use std::sync::Arc;

use futures_util::future::join_all;
pub(crate) use idempotency::Idempotency;
pub(super) use memory::UploadMemory;
pub(crate) use preview::JobCheck;

use self::{
    idempotency::Sender,
    memory::Held,
    tables::{Lifetime, NewDataset, NewJob},
};
use super::{
    Dataset, Job, Service, blocking, datasets,
    db::{queue, sql},
    lifecycle, new_id, now,
    store::TABLE_PART,
};
use crate::{
    formats::read::Limits,
    request::{Error, Fields, Kind, PackedRequest, Request, Result, Source},
};

/// A request as its reading needs it, which may outlive the call that brought it.
struct Submission {
    service: Service,
    owner: String,
    packed: PackedRequest,
    /// The data set that it names.
    stored: Option<Dataset>,
}

impl Submission {
    /// Call it only with the memory for the lists.
    async fn request(self: &Arc<Self>) -> Result<Request> {
        let submission = self.clone();
        blocking(move || submission.packed.unpack()).await
    }
}

impl Service {
    pub async fn create_dataset(&self, owner: &str, fields: Fields, key: Option<&Idempotency>) -> Result<Dataset> {
        let sender = Sender { owner, idempotency: key };
        let earlier = sender.earlier(&mut self.database.read().await?, "glen_datasets").await?;
        if let Some(id) = earlier {
            return self.dataset(owner, &id).await;
        }
        let read = |submission: Arc<Submission>, limits| async move {
            let request = submission.request().await?;
            let lifetime = if submission.packed.is_temporary { Lifetime::Temporary } else { Lifetime::Permanent };
            Ok((NewDataset::read(request.name.clone(), &request, limits).await?, lifetime))
        };
        let mut held = self.read_request(owner, fields, read).await?;
        let (new, lifetime) = &mut held.value;
        let id: Result<String> = async {
            self.store_tables(std::slice::from_mut(new)).await?;
            let mut session = self.database.write().await?;
            if let Some(id) = sender.earlier(&mut session, "glen_datasets").await? {
                return Ok(id);
            }
            self.check_stored_bytes(&mut session, owner, new.bytes).await?;
            new.insert(&mut session, sender, *lifetime).await?;
            self.count_commit(&mut session).await?;
            session.commit().await?;
            self.write_checkpoint().await;
            Ok(new.id.clone())
        }
        .await;
        if id.as_ref().ok() != Some(&new.id) {
            self.discard(&new.id, &[TABLE_PART]).await;
        }
        self.dataset(owner, &id?).await
    }

    pub async fn create_job(&self, owner: &str, fields: Fields, key: Option<&Idempotency>) -> Result<Job> {
        let sender = Sender { owner, idempotency: key };
        let mut session = self.database.read().await?;
        if let Some(id) = sender.earlier(&mut session, "glen_jobs").await? {
            return lifecycle::find(&mut session, owner, &id).await;
        }
        self.check_queue(&mut session, owner).await?;
        drop(session);

        let check = |submission: Arc<Submission>, limits| async move {
            let Submission { service, owner, stored, .. } = &*submission;
            service.check_job(owner, &submission.request().await?, stored.as_ref(), limits).await
        };
        let mut held = self.read_request(owner, fields, check).await?;
        let new = &mut held.value;
        let id = new_id();
        let job = async {
            self.store_tables(&mut new.datasets).await?;
            self.insert_job(&id, sender, new).await
        }
        .await;
        if job.as_ref().is_ok_and(|job| job.id == id) {
            self.announce(&id);
            self.write_checkpoint().await;
        } else {
            join_all(new.datasets.iter().map(|dataset| self.discard(&dataset.id, &[TABLE_PART]))).await;
        }
        job
    }

    /// Checks a job as [`Self::create_job`] does, and stores nothing.
    pub async fn preview_job(&self, owner: &str, fields: Fields) -> Result<JobCheck> {
        let preview = |submission: Arc<Submission>, limits| async move {
            let Submission { service, owner, stored, .. } = &*submission;
            service.preview(owner, &submission.request().await?, stored.as_ref(), limits).await
        };
        Ok(self.read_request(owner, fields, preview).await?.value)
    }

    /// Parses a request, and gives it to `read` once there is memory for its tables.
    async fn read_request<T, F>(
        &self,
        owner: &str,
        fields: Fields,
        read: impl Fn(Arc<Submission>, Limits) -> F,
    ) -> Result<Held<T>>
    where
        T: Send + 'static,
        F: Future<Output = Result<T>> + Send + 'static,
    {
        let sent = fields.table_bytes();
        let grants = self.reserve_for_lists(fields.conversion_memory()).await?;
        let packed = blocking(move || {
            let _grants = grants;
            PackedRequest::parse(fields)
        })
        .await?;
        let stored = match &packed.data {
            Source::Stored(id) => Some(self.dataset(owner, id).await.map_err(|error| error.about("dataset"))?),
            _ => None,
        };
        let stored_bytes = stored.as_ref().map_or(0, Dataset::memory);
        let lists = packed.list_memory();
        let submission = Arc::new(Submission { service: self.clone(), owner: owner.to_owned(), packed, stored });
        self.with_memory(sent, stored_bytes, lists, |limits| read(submission.clone(), limits)).await
    }

    /// Commits the job, its data sets and its task together. A retry that lost a race gets the winner's job.
    async fn insert_job(&self, id: &str, sender: Sender<'_>, new: &NewJob) -> Result<Job> {
        let owner = sender.owner;
        let mut session = self.database.write().await?;
        if let Some(id) = sender.earlier(&mut session, "glen_jobs").await? {
            return lifecycle::find(&mut session, owner, &id).await;
        }
        self.check_queue(&mut session, owner).await?;
        let bytes = new.result_bytes + new.datasets.iter().map(|dataset| dataset.bytes).sum::<u64>();
        self.check_stored_bytes(&mut session, owner, bytes).await?;
        for named in &new.named {
            if datasets::find(&mut session, owner, named).await?.is_none() {
                lifecycle::find(&mut session, owner, named).await.map_err(|error| match error.kind {
                    Kind::NotFound => Error::not_found("data set or job", named),
                    _ => error,
                })?;
            }
        }
        for dataset in &new.datasets {
            dataset.insert(&mut session, Sender { owner, idempotency: None }, Lifetime::WithJob).await?;
        }
        let turn = queue::next_turn(&mut session, owner).await?;
        let insert = "INSERT INTO glen_jobs
            (id, owner, dataset, status, status_copy, turn, memory, bytes, idempotency_key, fingerprint, created_at,
            description, brief) VALUES ($1, $2, $3, 'queued', 'queued', $4, $5, $6, $7, $8, $9, $10, $11)";
        let insert = sql(insert).bind(id).bind(owner).bind(&new.dataset).bind(turn).bind(new.memory as i64);
        let insert = insert.bind(new.result_bytes as i64).bind(sender.key()).bind(sender.fingerprint()).bind(now());
        insert.bind(&new.descriptions.whole).bind(&new.descriptions.brief).run(&mut session).await?;
        for needs in new.named.iter().chain(new.datasets.iter().map(|dataset| &dataset.id)) {
            let insert = "INSERT INTO glen_needs (job, needs) VALUES ($1, $2) ON CONFLICT DO NOTHING";
            sql(insert).bind(id).bind(needs).run(&mut session).await?;
        }
        queue::push(&mut session, id).await?;
        let job = lifecycle::find(&mut session, owner, id).await?;
        if !new.datasets.is_empty() {
            self.count_commit(&mut session).await?;
        }
        session.commit().await.map(|()| job)
    }
}
