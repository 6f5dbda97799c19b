//! Prints what each field access and call under a folder resolves to, for comparison with javac.
//!
//! One line a use: `path line column kind target_path target_line target_column`, tab-separated.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lockcheck_link::Program;
use lockcheck_link::code::{Call, SiteKind, Target};
use lockcheck_summary::{MethodKind, Modifiers, summarise};
use rayon::prelude::*;

fn java_files(folder: &Path, found: &mut Vec<PathBuf>) -> std::io::Result<()> {
    for entry in std::fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            java_files(&path, found)?;
        } else if path.extension().is_some_and(|extension| extension == "java") {
            found.push(path);
        }
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let root = PathBuf::from(std::env::args_os().nth(1).ok_or("usage: resolutions SOURCES")?);
    let mut paths = Vec::new();
    java_files(&root, &mut paths)?;
    let sources = paths.par_iter().map(|path| {
        let relative: Arc<str> = path.strip_prefix(&root).unwrap_or(path).to_string_lossy().into();
        Ok((relative, Arc::new(summarise(&std::fs::read(path)?))))
    });
    let sources: Vec<_> = sources.collect::<std::io::Result<_>>()?;
    let mut program = Program::default();
    program.update(sources.iter().map(|(path, summary)| (path, summary)), &|_, _| {});

    let (world, mut out) = (program.world(), BufWriter::new(std::io::stdout().lock()));
    for &id in program.files() {
        for (_, site) in program.code(id).into_iter().flat_map(|code| code.sites.iter()) {
            let (kind, file, decl) = match site.kind {
                SiteKind::Field { field, .. } => ("field", field.file, &world.field(field).decl),
                SiteKind::Call(Call { target: Target::Method(id), .. }) => {
                    let method = world.method(id);
                    (if method.kind == MethodKind::Method { "call" } else { "new" }, id.file, &method.decl)
                }
                _ => continue,
            };
            let is_initialiser = file == id && decl.pos == site.pos;
            if site.pos.length > 0 && !is_initialiser && !world.is_stub(file) && !decl.is(Modifiers::IMPLICIT)
            {
                let (path, target) = (&world.file(id).path, &world.file(file).path);
                let (from, to) = (site.pos, decl.pos);
                writeln!(
                    out,
                    "{path}\t{}\t{}\t{kind}\t{target}\t{}\t{}",
                    from.line, from.column, to.line, to.column
                )?;
            }
        }
    }
    Ok(out.flush()?)
}
