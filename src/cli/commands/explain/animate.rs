//! Plays the steps on the terminal's alternate screen.

use std::io::{self, Write};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use crossterm::cursor::{Hide, MoveTo, Show};
use crossterm::event::{self, Event, KeyCode, KeyEvent, KeyModifiers};
use crossterm::style::Print;
use crossterm::terminal::{
    self, Clear, ClearType, DisableLineWrap, EnableLineWrap, EnterAlternateScreen,
    LeaveAlternateScreen,
};
use crossterm::{execute, queue};
use dcd::internal::Explanation;

use super::screen::screen;
use crate::cli::files::cleanup::{self, Cleanup};

const FIRST_PACE: Duration = Duration::from_millis(1600);
const FASTEST: Duration = Duration::from_millis(50);
const SLOWEST: Duration = Duration::from_millis(12_800);
/// The heading, the blank line below it and the status line.
const FIXED_ROWS: usize = 3;
const USUAL_ROWS: usize = 24;

pub fn play(explanation: &Explanation) -> Result<()> {
    let _restore = Cleanup::new(|| {
        // The terminal may be gone, and then there is nothing to restore.
        let _ = execute!(io::stdout(), EnableLineWrap, Show, LeaveAlternateScreen);
        let _ = terminal::disable_raw_mode();
    });
    let mut player = Player {
        explanation,
        last: explanation.slide_count() - 1,
        index: 0,
        scroll: 0,
        pace: FIRST_PACE,
        next_step: Some(Instant::now() + FIRST_PACE),
    };
    cleanup::uninterrupted(|| {
        terminal::enable_raw_mode()?;
        execute!(io::stdout(), EnterAlternateScreen, Hide, DisableLineWrap)
    })
    .and_then(|()| player.run())
    .context("terminal")
}

struct Player<'a> {
    explanation: &'a Explanation,
    last: usize,
    index: usize,
    /// How many of the step's lines are above the screen.
    scroll: usize,
    pace: Duration,
    /// `None` while paused.
    next_step: Option<Instant>,
}

impl Player<'_> {
    fn run(&mut self) -> io::Result<()> {
        loop {
            self.draw()?;
            if let Some(due) = self.next_step
                && !event::poll(due.saturating_duration_since(Instant::now()))?
            {
                self.advance();
            } else if let Event::Key(key) = event::read()?
                && key.is_press()
            {
                if quits(key) {
                    return Ok(());
                }
                self.obey(key.code);
            }
        }
    }

    fn obey(&mut self, key: KeyCode) {
        match key {
            KeyCode::Char(' ') if self.next_step.is_some() => self.next_step = None,
            KeyCode::Char(' ') => self.advance(),
            KeyCode::Left | KeyCode::PageUp => self.jump(self.index.saturating_sub(1)),
            KeyCode::Right | KeyCode::PageDown | KeyCode::Enter => self.jump(self.index + 1),
            KeyCode::Home => self.jump(0),
            KeyCode::End => self.jump(self.last),
            KeyCode::Up => self.scroll = self.scroll.saturating_sub(1),
            KeyCode::Down => self.scroll += 1,
            KeyCode::Char('+' | '=') => self.pace = (self.pace / 2).max(FASTEST),
            KeyCode::Char('-') => self.pace = (self.pace * 2).min(SLOWEST),
            _ => {}
        }
    }

    fn jump(&mut self, index: usize) {
        (self.index, self.scroll, self.next_step) = (index.min(self.last), 0, None);
    }

    /// Takes a step and plays on; from the end, starts again.
    fn advance(&mut self) {
        self.jump((self.index + 1) % (self.last + 1));
        self.next_step = (self.index < self.last).then(|| Instant::now() + self.pace);
    }

    fn draw(&mut self) -> io::Result<()> {
        let height = Some(usize::from(terminal::size()?.1)).filter(|&it| it > 0);
        let rows = height.unwrap_or(USUAL_ROWS).saturating_sub(FIXED_ROWS);
        let slide = self.explanation.slide(self.index, screen(), rows).expect("a step");
        self.scroll = self.scroll.min(slide.lines.len().saturating_sub(rows));
        let status = format!(
            "{}/{}  space {}  ←→ step  +- speed  {}q quit",
            self.index + 1,
            self.last + 1,
            if self.next_step.is_some() { "pause" } else { "play " },
            if slide.lines.len() > rows { "↑↓ scroll  " } else { "" },
        );
        let body =
            slide.lines[self.scroll..].iter().map(String::as_str).chain(std::iter::repeat(""));
        let lines = [slide.heading.as_str(), ""]
            .into_iter()
            .chain(body.take(rows))
            .chain([status.as_str()]);
        let mut frame = Vec::new();
        for (line, row) in lines.zip(0..=u16::MAX) {
            queue!(frame, MoveTo(0, row), Clear(ClearType::CurrentLine), Print(line))?;
        }
        cleanup::uninterrupted(|| {
            io::stdout().write_all(&frame).and_then(|()| io::stdout().flush())
        })
    }
}

fn quits(key: KeyEvent) -> bool {
    match key.code {
        KeyCode::Char('c' | 'd') => key.modifiers.contains(KeyModifiers::CONTROL),
        code => matches!(code, KeyCode::Char('q' | 'Q') | KeyCode::Esc),
    }
}
