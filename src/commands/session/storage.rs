//! `load` and `save`.

use super::{Saved, Session, State, Statement, help};
use crate::commands::console::{Failure, Status};
use crate::commands::files::{self, Kind};
use crate::commands::{Done, counted};
use crate::syntax::encoding::Origin;
use crate::syntax::{Definitions, Scope, Source, Span, parse_declaration, script};
use crate::term::Terms;
use std::path::{Path, PathBuf};
use std::sync::Arc;

impl Session<'_, '_> {
    pub(super) fn load(&mut self, statement: &Statement) -> Done {
        let path = files::beside(self.scripts.last().map(PathBuf::as_path), statement.path()?);
        if path.canonicalize().is_ok_and(|path| self.scripts.contains(&path)) {
            return Err(statement.error(format!("{} loads itself", path.display())).into());
        }
        let source = Origin::File(&path)
            .read()
            .map_err(|error| if error.line().is_some() { error } else { statement.error(error.message()) })?;
        let before = (self.state.clone(), self.tool.definitions.clone(), self.tool.settings.clone());
        let outcome = match self.load_definitions(statement, &path, &source) {
            Ok(None) => self.script(&path, &source).map_err(Failure::from),
            Ok(Some(count)) => self.confirm(&format!("Loaded {}.", counted(count, "definition"))),
            Err(failure) => Err(failure),
        };
        if !matches!(outcome, Ok(Status::Success)) {
            (self.state, self.tool.definitions, self.tool.settings) = before;
            if outcome.is_ok() {
                self.tool.console.warn(
                    &statement.error(format!("{} did not run cleanly, so nothing of it is kept", path.display())),
                )?;
            }
        }
        outcome
    }

    /// `None` if the file is a script.
    fn load_definitions(
        &mut self,
        statement: &Statement,
        path: &Path,
        source: &Arc<Source>,
    ) -> Result<Option<usize>, Failure> {
        let found = files::declarations(path, source.clone())?;
        let parses = |(source, span): &(Arc<Source>, Span)| parse_declaration(source, span.clone()).is_ok();
        let is_command = |span: Span| help::is_command(script::split_word(&source.text, span).0);
        if Kind::of(path, source) == Kind::Plain
            && !found.items.iter().all(parses)
            && (!source.text.contains(';') || script::statements(&source.text).any(is_command))
        {
            return Ok(None);
        }
        let mut alone = Definitions::default();
        let names = found
            .items
            .iter()
            .map(|(source, span)| alone.add_leniently(source, span.clone(), found.again))
            .collect::<Result<_, _>>()?;
        self.forget(statement, names)?;
        self.tool.definitions.extend(alone);
        found.warnings.iter().try_for_each(|warning| self.tool.console.warn(warning))?;
        if self.interactive {
            self.tool.warn_of_unused(&mut Terms::default(), &mut Scope::default())?;
        }
        let count = found.items.len();
        self.state.saved.extend(found.items.into_iter().map(|(source, span)| Saved::Declaration(source, span)));
        Ok(Some(count))
    }

    pub(super) fn save(&mut self, statement: &Statement) -> Done {
        let (path, State { saved, goal, .. }) = (statement.path()?, &self.state);
        let write = |out: &mut dyn std::io::Write| {
            for item in saved {
                match item {
                    Saved::Text(text) => writeln!(out, "{text}")?,
                    Saved::Declaration(source, span) if parse_declaration(source, span.clone()).is_err() => {}
                    Saved::Declaration(source, span) => {
                        writeln!(out, "{};", script::one_line(&source.text, span.clone()))?
                    }
                }
            }
            // A script that ends inside a proof would fail, and the work should not be lost either.
            goal.iter().try_for_each(|goal| goal.script().lines().try_for_each(|line| writeln!(out, "* {line}")))
        };
        files::write_whole(Path::new(path), write).map_err(|error| statement.error(error.message()))?;
        self.confirm(&format!(
            "Saved {path}{}.",
            if self.state.goal.is_some() { ", with the open proof as a comment" } else { "" }
        ))
    }
}
