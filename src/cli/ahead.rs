//! Makes the items of a slow iterator on a thread of their own, while earlier ones are used.

use std::sync::mpsc::{Receiver, sync_channel};

use super::{Result, about};

/// At most `room` items wait. The thread ends at the next item after the receiver is dropped, and
/// nobody waits for that.
pub fn read_ahead<T: Send + 'static>(
    mut items: impl Iterator<Item = T> + Send + 'static,
    room: usize,
) -> Result<Receiver<T>> {
    let (sender, receiver) = sync_channel(room);
    std::thread::Builder::new()
        .spawn(move || items.all(|item| sender.send(item).is_ok()))
        .map_err(|error| about("cannot start a thread", error))?;
    Ok(receiver)
}
