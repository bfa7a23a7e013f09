//! Set-up that several tasks share.

use crate::error::Result;
use crate::execution::lock;
use std::sync::{Arc, Mutex, OnceLock};

type Slot<T> = Arc<OnceLock<Result<Arc<T>>>>;

/// Keeps what was built for the latest key.
pub struct Cache<Key, T>(Mutex<Option<(Key, Slot<T>)>>);

impl<Key, T> Default for Cache<Key, T> {
    fn default() -> Self {
        Self(Mutex::new(None))
    }
}

impl<Key: PartialEq, T> Cache<Key, T> {
    /// Threads with the same key wait for one of them to build; others go ahead.
    pub fn get(&self, key: Key, build: impl FnOnce() -> Result<T>) -> Result<Arc<T>> {
        let slot = {
            let mut latest = lock(&self.0);
            latest.take_if(|(other, _)| *other != key);
            Arc::clone(&latest.get_or_insert_with(|| (key, Slot::default())).1)
        };
        slot.get_or_init(|| build().map(Arc::new)).clone()
    }
}
