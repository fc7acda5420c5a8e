//! Cutting a page to its limit.

/// Room for a section's title, and for the line that counts what was cut.
const FRAME: usize = 200;

pub(super) struct PageSection {
    pub(super) title: &'static str,
    /// What follows the number of blocks that were cut.
    pub(super) noun: &'static str,
    /// Each is shown whole or not at all.
    pub(super) blocks: Vec<String>,
}

/// The sections that are not empty, in at most `room` bytes. They share it evenly, so that a flood of
/// findings cannot push a command off the page.
pub(super) fn sections(sections: &[PageSection], mut room: usize) -> String {
    let mut texts = vec![String::new(); sections.len()];
    let mut order: Vec<_> =
        (0..sections.len()).filter(|at| !sections[*at].blocks.is_empty()).collect();
    // What a short section does not need goes to the longer ones.
    order.sort_by_cached_key(|at| sections[*at].blocks.iter().map(String::len).sum::<usize>());
    for (done, at) in order.iter().enumerate() {
        texts[*at] = sections[*at].cut_to(room / (order.len() - done));
        room = room.saturating_sub(texts[*at].len());
    }
    texts.concat()
}

impl PageSection {
    fn cut_to(&self, room: usize) -> String {
        let mut text = format!("\n### {}\n\n", self.title);
        for (shown, block) in self.blocks.iter().enumerate() {
            if text.len() + block.len() + FRAME > room {
                let cut = self.blocks.len() - shown;
                return format!(
                    "{text}\n**Not shown, since the page is full: {cut} {}.**\n",
                    self.noun
                );
            }
            text += block;
        }
        text
    }
}
