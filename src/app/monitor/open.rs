//! Reads a file or a pasted log into a new capture. The present one stays until that has worked.

use baudwerk::line::Protocol;
use baudwerk::monitor::{Capture, Decoding, Source};
use baudwerk::project::capture::Importer;
use leptos::task::spawn_local;
use web_sys::Blob;

use super::MonitorState;
use super::news::News;
use super::state::{Doing, OVERVIEW};
use crate::prelude::*;
use crate::traffic::local_clock;
use crate::ui::{Clock, blob_of, for_a_slice, next_turn, read_part};

pub(super) const LONGEST_FILE_MB: u32 = 2000;
/// How much is fetched from the file at once, and how much is decoded between two looks at the clock.
const PART: f64 = 1_000_000.0;
const STEP: usize = 1024;

impl MonitorState {
    pub(super) fn decode_pasted(self) {
        self.open(blob_of(self.pasted.text.read_untracked().as_bytes()), Source::Paste);
    }

    pub(super) fn open(self, file: Blob, source: Source) {
        if self.opening.get_untracked().is_some() {
            return self.news.set(vec![News::StillOpening]);
        }
        if file.size() > f64::from(LONGEST_FILE_MB) * 1e6 {
            return self.news.set(vec![News::TooLarge]);
        }
        let preferred =
            untrack(|| self.form.decoding()).unwrap_or(Decoding::new(Protocol::ModbusRtu));
        let mut importer = Importer::new(source, preferred, local_clock(Clock::exact()));
        self.opening.set(Some(0));
        spawn_local(async move {
            let outcome = self.feed(&mut importer, &file).await;
            self.opening.set(None);
            if outcome == Some(News::Cancelled) {
                return self.news.set(vec![News::Cancelled]);
            }
            let (capture, flaws) = importer.finish();
            let flaws = flaws.into_iter().map(News::Flaw);
            untrack(|| {
                self.offer(
                    capture,
                    outcome.map_or_else(|| flaws.collect(), |trouble| vec![trouble]),
                )
            });
        });
    }

    /// Returns what kept it from reaching the end.
    async fn feed(self, importer: &mut Importer, file: &Blob) -> Option<News> {
        let mut start = 0.0;
        while start < file.size() {
            let Ok(part) = read_part(file, start, start + PART).await else {
                return Some(News::Unreadable);
            };
            let mut steps = part.chunks(STEP);
            while for_a_slice(&mut || steps.next().map(|step| importer.feed(step)).is_some()) {
                next_turn().await;
            }
            if self.opening.get_untracked().is_none() {
                return Some(News::Cancelled);
            }
            start += PART;
            self.opening.set(Some((100.0 * start / file.size()).min(100.0) as u64));
        }
        None
    }

    fn offer(self, capture: Capture, news: Vec<News>) {
        if capture.store().held().is_empty() {
            return self.news.set(news);
        }
        let offered = std::sync::Mutex::new(Some((capture, news)));
        let take = move |agreed: bool| {
            if let Some((capture, news)) =
                offered.lock().ok().and_then(|mut it| it.take()).filter(|_| agreed)
            {
                self.runner.discard();
                self.begin(capture);
                self.news.set(news);
                self.part.set(OVERVIEW);
            }
        };
        self.unless_loss_is_refused(self.doing() == Some(Doing::Listening), take);
    }
}
