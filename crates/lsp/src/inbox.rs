//! The messages that have come and are not yet handled. They are read on a thread of their own, so
//! that the server can see which of its work is out of date.

use std::collections::VecDeque;
use std::io::{self, BufReader, Read};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use serde_json::Value;

use crate::wire::{self, Message};

pub(crate) struct Inbox {
    receiver: Receiver<Message>,
    waiting: VecDeque<Message>,
}

impl Inbox {
    pub(crate) fn start(input: impl Read + Send + 'static) -> io::Result<Self> {
        let (sender, receiver) = mpsc::channel();
        std::thread::Builder::new().spawn(move || {
            let mut input = BufReader::new(input);
            std::iter::from_fn(|| wire::read(&mut input)).try_for_each(|it| sender.send(it).ok())
        })?;
        Ok(Self { receiver, waiting: VecDeque::new() })
    }

    /// The next message, if one comes within `patience`.
    pub(crate) fn next(&mut self, patience: Duration) -> Result<Message, RecvTimeoutError> {
        self.waiting.pop_front().map_or_else(|| self.receiver.recv_timeout(patience), Ok)
    }

    /// Whether the editor has already changed some text again.
    pub(crate) fn has_edit(&mut self) -> bool {
        self.notifications("textDocument/didChange").next().is_some()
    }

    /// Whether the editor has already taken back the request with this `id`.
    pub(crate) fn is_cancelled(&mut self, id: &Value) -> bool {
        self.notifications("$/cancelRequest").any(|params| params.get("id") == Some(id))
    }

    fn notifications(&mut self, wanted: &str) -> impl Iterator<Item = &Value> {
        self.waiting.extend(self.receiver.try_iter());
        self.waiting.iter().filter_map(move |message| match message {
            Message::Notification { method, params } if method == wanted => Some(params),
            _ => None,
        })
    }
}
