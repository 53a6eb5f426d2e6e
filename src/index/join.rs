//! A joined index: a small file that names its shards by relative path and identity.

use std::collections::{BTreeSet, HashSet};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::Index;
use super::identity::{KnownShards, path_of};
use crate::escape::{quoted, shown_path};
use crate::format::meta::{Gap, Meta};
use crate::format::{Access, Container, Kind, Writer};
use crate::shard::Shard;
use crate::sys::atomic::{folder_of, refuse_overwriting};
use crate::sys::spool::Scratch;
use crate::{Error, ErrorKind, Result, Setting};

/// Records whose names are compared. Past this many, a shared name is reported when it is used.
const NAMES_CHECKED: u64 = 1 << 20;

/// The `meta` section. These names are the file format.
#[derive(Serialize, Deserialize)]
struct Listing {
    shards: Vec<Listed>,
}

#[derive(Serialize, Deserialize)]
struct Listed {
    /// From the folder of the joined file, with `/` between names.
    path: String,
    identity: u64,
}

impl Index {
    /// Writes a small file that makes one index of `shards`, records in order, and opens it.
    ///
    /// The shards stay where they are, and must move along with that file. A joined index among
    /// them stands for its own shards, so one can be added to. Shards may differ in τ, sampling and kind,
    /// but not in alphabet or in what they store.
    pub fn join(
        shards: impl IntoIterator<Item = impl AsRef<Path>>,
        output: impl AsRef<Path>,
    ) -> Result<Self> {
        let output = output.as_ref();
        let mut paths = Vec::new();
        let mut opened = Vec::new();
        for path in shards {
            let path = path.as_ref();
            let file = Container::open(path)?;
            if file.kind == Kind::Joined {
                paths.extend(load_listed(&file, path, Access::Mapped, &mut opened)?);
            } else {
                push_shard(&mut opened, file)?;
                paths.push(path.to_owned());
            }
        }
        if opened.is_empty() {
            return Err(Error::usage("there is no shard to join"));
        }
        refuse_overwriting(output, paths.iter().map(PathBuf::as_path))?;
        let mut out = Writer::to_file(output, Scratch::default())?;
        let folder = real_folder(output)?;
        tell_apart(&opened)?;
        let mut listed = Vec::new();
        for (path, shard) in paths.iter().zip(&opened) {
            listed.push(Listed {
                path: relative(&folder, path)?,
                identity: shard.file.identity,
            });
        }
        out.meta(&Listing { shards: listed })?;
        Ok(Self {
            junctions: Default::default(),
            shards: opened,
            joined: Some(out.finish(Kind::Joined)?),
        })
    }

    /// What to tell the user if two shards have the same bytes. Both count, since two samples may
    /// have one sequence.
    pub fn warning(&self) -> Option<String> {
        tell_apart(&self.shards).ok()?.warning
    }

    /// All there is to tell the user after joining: that [`warning`](Self::warning), and whether
    /// records or files share a name.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::from_iter(self.warning());
        let records = 0..self.record_count().min(NAMES_CHECKED);
        if let Some(name) = first_repeated(records.filter_map(|record| self.record_name(record))) {
            warnings.push(format!(
                "several records are named {}; such a name cannot be used to look one up",
                quoted(name)
            ));
        }
        let files = 0..self.file_count();
        if let Some(name) = first_repeated(files.filter_map(|file| self.file_name(file))) {
            warnings.push(format!(
                "several files are named {}; each still counts as one. A list of inputs can name them.",
                quoted(name)
            ));
        }
        warnings
    }

    pub(super) fn open_joined(file: Container, path: &Path, access: Access) -> Result<Self> {
        let mut shards = Vec::new();
        load_listed(&file, path, access, &mut shards)?;
        Ok(Self {
            shards,
            joined: Some(file),
            junctions: Default::default(),
        })
    }
}

fn first_repeated<'n>(mut names: impl Iterator<Item = &'n [u8]>) -> Option<&'n [u8]> {
    let mut seen = HashSet::new();
    names.find(|&name| !seen.insert(name))
}

fn tell_apart(shards: &[Shard]) -> Result<KnownShards> {
    let mut known = KnownShards::default();
    for shard in shards {
        let label = &shard.file.label;
        if known
            .add(shard.file.identity, path_of(shard), label)
            .is_err()
        {
            return Err(Error::usage(format_args!(
                "{label}: the shard is listed twice, which would double its counts"
            )));
        }
    }
    Ok(known)
}

/// Adds the shards that the joined file at `path` lists, and says where they are.
fn load_listed(
    joined: &Container,
    path: &Path,
    access: Access,
    shards: &mut Vec<Shard>,
) -> Result<Vec<PathBuf>> {
    let listed = joined.meta::<Listing>()?.shards;
    let folder = real_folder(path)?;
    if listed.is_empty() {
        return Err(joined.damaged("it lists no shard"));
    }
    let mut paths = Vec::new();
    for shard in listed {
        let path = folder.join(&shard.path);
        let loaded = load_shard(&path, shard.identity, access, shards);
        loaded.map_err(|error| error.at(format_args!("a shard of {}", joined.label)))?;
        paths.push(path);
    }
    Ok(paths)
}

fn load_shard(path: &Path, identity: u64, access: Access, shards: &mut Vec<Shard>) -> Result<()> {
    let file = Container::open_with(path, access)?;
    if file.identity != identity {
        let why = "this is not the index that was joined; restore it, or join again";
        return Err(Error::new(ErrorKind::Damaged, why).at(&file.label));
    }
    push_shard(shards, file)
}

fn push_shard(shards: &mut Vec<Shard>, file: Container) -> Result<()> {
    let shard = Shard::load(file, shards.last())?;
    // A repetitive shard never has the LCP array, and goes with those that do and those that do not.
    let has_choice = |shard: &&Shard| shard.meta.runs.is_none();
    if let Some(first) = shards.first() {
        require_agreement(first, &shard, shared_settings)?;
    }
    if let Some(first) = shards
        .iter()
        .find(has_choice)
        .filter(|_| has_choice(&&shard))
    {
        require_agreement(first, &shard, lcp_setting)?;
    }
    shards.push(shard);
    Ok(())
}

/// A setting's name, and its value in one shard.
type Described = (String, String);

fn require_agreement(
    first: &Shard,
    later: &Shard,
    settings: fn(&Meta) -> Vec<Described>,
) -> Result<()> {
    let mut pairs = settings(&first.meta).into_iter().zip(settings(&later.meta));
    let Some(((setting, ours), (_, theirs))) = pairs.find(|(ours, theirs)| ours != theirs) else {
        return Ok(());
    };
    Err(Error::input(format_args!(
        "the shards differ in {setting}: {} has {ours}, and {} has {theirs}. Build them with the same options.",
        first.file.label, later.file.label
    )))
}

fn lcp_setting(meta: &Meta) -> Vec<Described> {
    let name = format!("the LCP array ({})", Setting::NoLcp.mention());
    vec![(name, if meta.lcp { "it" } else { "none" }.into())]
}

fn shared_settings(meta: &Meta) -> Vec<Described> {
    fn list(items: impl Iterator<Item = String>) -> String {
        let items: Vec<String> = items.collect::<BTreeSet<_>>().into_iter().collect();
        if items.is_empty() {
            "none".into()
        } else {
            items.join(", ")
        }
    }
    let moments = meta
        .moments
        .map(|power| format!("weights with moments up to {power}"));
    vec![
        ("alphabet".into(), meta.alphabet.clone()),
        ("z".into(), list(meta.z().iter().map(f64::to_string))),
        (
            "stored gaps".into(),
            list(meta.gaps.iter().map(Gap::to_string)),
        ),
        ("weights".into(), list(moments.into_iter())),
        (
            format!("{} sets", Setting::Within.mention()),
            list(meta.within.iter().map(|name| format!("{name:?}"))),
        ),
    ]
}

fn real(path: &Path) -> Result<PathBuf> {
    path.canonicalize()
        .map_err(|cause| Error::io(shown_path(path), cause))
}

/// The folder that a file is in or will be in, behind any link to it.
fn real_folder(path: &Path) -> Result<PathBuf> {
    real(folder_of(
        &path.canonicalize().unwrap_or_else(|_| path.to_owned()),
    ))
}

/// A shard that is itself a link keeps its name, since the link is what moves with the folder.
fn relative(folder: &Path, shard: &Path) -> Result<String> {
    let target = real(folder_of(shard))?.join(shard.file_name().unwrap_or_default());
    let shared = folder
        .components()
        .zip(target.components())
        .take_while(|(a, b)| a == b)
        .count();
    let up = folder.components().skip(shared).map(|_| Some(".."));
    let names: Option<Vec<&str>> = up
        .chain(target.iter().skip(shared).map(|name| name.to_str()))
        .collect();
    let unnameable = || {
        Error::input(format_args!(
            "{}: a shard needs a UTF-8 path on the drive of the joined file",
            shown_path(shard)
        ))
    };
    Ok(names
        .filter(|_| shared > 0)
        .ok_or_else(unnameable)?
        .join("/"))
}
