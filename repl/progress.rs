//! A spinner on standard error, for work that has taken more than a second on a terminal.

use indicatif::{ProgressBar, ProgressStyle};
use std::io::{self, IsTerminal, Write};
use std::sync::{Arc, Mutex, MutexGuard, Once};
use std::time::{Duration, Instant};

const PATIENCE: Duration = Duration::from_secs(1);
const FRAME: Duration = Duration::from_millis(100);

#[derive(Default)]
struct State {
    since: Option<Instant>,
    lines: usize,
    bar: Option<ProgressBar>,
    /// Output has stopped inside a line, which the spinner would overwrite.
    mid_line: bool,
}

impl State {
    fn hide(&mut self) {
        self.bar.take().inspect(|bar| bar.finish_and_clear());
    }

    fn draw(&mut self) {
        let Some(elapsed) =
            self.since.map(|since| since.elapsed()).filter(|&elapsed| elapsed > PATIENCE && !self.mid_line)
        else {
            return;
        };
        let style = || ProgressStyle::with_template("{spinner} {msg}").expect("the template is valid");
        let bar = self.bar.get_or_insert_with(|| ProgressBar::new_spinner().with_style(style()));
        let done = if self.lines > 0 { format!("{} lines", self.lines) } else { "working".into() };
        bar.set_message(format!("{done}, {} s", elapsed.as_secs()));
        bar.tick();
    }
}

pub struct Progress {
    state: Arc<Mutex<State>>,
    ticker: Once,
}

fn lock(state: &Mutex<State>) -> MutexGuard<'_, State> {
    state.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}

impl Progress {
    pub fn new() -> Progress {
        Progress { state: Arc::default(), ticker: Once::new() }
    }

    pub fn start(&self) {
        if io::stderr().is_terminal() {
            lock(&self.state).since = Some(Instant::now());
            let state = self.state.clone();
            self.ticker.call_once(|| {
                std::thread::spawn(move || {
                    loop {
                        std::thread::sleep(FRAME);
                        lock(&state).draw();
                    }
                });
            });
        }
    }

    pub fn count(&self, lines: usize) {
        lock(&self.state).lines = lines;
    }

    pub fn stop(&self) {
        let mut state = lock(&self.state);
        state.since = None;
        state.hide();
    }

    /// A writer whose output does not collide with the spinner.
    pub fn around<W: Write + IsTerminal>(&self, inner: W) -> Around<W> {
        Around { state: inner.is_terminal().then(|| self.state.clone()), inner }
    }
}

pub struct Around<W> {
    state: Option<Arc<Mutex<State>>>,
    inner: W,
}

impl<W: Write> Write for Around<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Some(mut state) = self.state.as_deref().map(lock) else { return self.inner.write(bytes) };
        state.hide();
        state.mid_line = !bytes.ends_with(b"\n");
        self.inner.write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}
