//! Random programs that are race-free by construction, and can be written with one lock left out.
//!
//! Holders keep data, and each datum has one of its holder's locks. Parts take no lock. Holders draw
//! them from a common pool, so one class has instances under different locks, and confined ones too.

use fastrand::Rng;

use crate::project::Project;

const PARTS: usize = 3;

#[derive(Clone, Copy, PartialEq)]
enum Lock {
    This,
    Field,
    Explicit,
    ReadWrite,
    StaticField,
    Class,
}

impl Lock {
    const ALL: [Self; 6] =
        [Self::This, Self::Field, Self::Explicit, Self::ReadWrite, Self::StaticField, Self::Class];

    fn declaration(self) -> Option<&'static str> {
        match self {
            Self::This | Self::Class => None,
            Self::Field => Some("private final Object monitor = new Object();"),
            Self::Explicit => Some("private final Lock lock = new ReentrantLock();"),
            Self::ReadWrite => Some("private final ReadWriteLock halves = new ReentrantReadWriteLock();"),
            Self::StaticField => Some("private static final Object MONITOR = new Object();"),
        }
    }

    /// For the data that it guards, and their methods.
    fn modifier(self) -> &'static str {
        if matches!(self, Self::StaticField | Self::Class) { "static " } else { "" }
    }

    fn around(self, holder: &str, writes: bool, code: &str) -> String {
        let monitor = |lock: &str| format!("synchronized ({lock}) {{ {code} }}");
        let explicit = |lock: &str| format!("{lock}.lock(); try {{ {code} }} finally {{ {lock}.unlock(); }}");
        match self {
            Self::This => monitor("this"),
            Self::Field => monitor("monitor"),
            Self::StaticField => monitor("MONITOR"),
            Self::Class => monitor(&format!("{holder}.class")),
            Self::Explicit => explicit("lock"),
            Self::ReadWrite if writes => explicit("halves.writeLock()"),
            Self::ReadWrite => explicit("halves.readLock()"),
        }
    }
}

/// What a holder's field is.
#[derive(Clone, Copy)]
enum Shape {
    Number,
    Numbers,
    Part,
    WrappedPart,
    PartList,
    PartMap,
    PartArray,
}

impl Shape {
    const ALL: [Self; 7] = [
        Self::Number,
        Self::Numbers,
        Self::Part,
        Self::WrappedPart,
        Self::PartList,
        Self::PartMap,
        Self::PartArray,
    ];

    fn declaration(self, name: &str, part: &str) -> String {
        match self {
            Self::Number => format!("int {name};"),
            Self::Numbers => format!("final List<Integer> {name} = new ArrayList<>();"),
            Self::Part => format!("final {part} {name} = new {part}();"),
            Self::WrappedPart => format!("final {part}Wrapper {name} = new {part}Wrapper();"),
            Self::PartList => format!("final List<{part}> {name} = new ArrayList<>();"),
            Self::PartMap => format!("final Map<Integer, {part}> {name} = new HashMap<>();"),
            Self::PartArray => format!("final {part}[] {name} = new {part}[8];"),
        }
    }

    /// A statement that puts a new part into a container.
    fn filling(self, name: &str, part: &str) -> Option<String> {
        match self {
            Self::Number | Self::Numbers | Self::Part | Self::WrappedPart => None,
            Self::PartList => Some(format!("{name}.add(new {part}());")),
            Self::PartMap => Some(format!("{name}.put(n, new {part}());")),
            Self::PartArray => Some(format!("{name}[n] = new {part}();")),
        }
    }

    fn access(self, rng: &mut Rng, name: &str, part: &str, writes: bool) -> String {
        let loops = rng.bool();
        let mut touch = |object: &str| touch_part(rng, object, part, writes);
        match self {
            Self::Number if writes => format!("{name} += n;"),
            Self::Number => format!("System.out.println({name});"),
            Self::Numbers if writes => format!("{name}.add(n);"),
            Self::Numbers => format!("System.out.println({name}.size());"),
            Self::Part => touch(name),
            Self::WrappedPart if loops => touch(&format!("{name}.unwrap{part}()")),
            Self::WrappedPart => touch(&format!("{name}.part")),
            Self::PartList | Self::PartArray if loops => {
                format!("for ({part} each : {name}) {}", touch("each"))
            }
            Self::PartMap if loops => format!("{name}.forEach((key, each) -> {{ {} }});", touch("each")),
            Self::PartList | Self::PartMap => touch(&format!("{name}.get(n)")),
            Self::PartArray => touch(&format!("{name}[n]")),
        }
    }
}

fn touch_part(rng: &mut Rng, object: &str, part: &str, writes: bool) -> String {
    match (rng.u8(..3), writes) {
        (0, true) => format!("{object}.value += n;"),
        (1, true) => format!("{object}.raise{part}(n);"),
        (_, true) => format!("{part}.update{part}({object}, n);"),
        (0, false) => format!("System.out.println({object}.value);"),
        (_, false) => format!("System.out.println({object}.read{part}());"),
    }
}

/// With only what `users` mention, since anyone may call a method that nothing in the project calls.
fn part_classes(part: &str, users: &str) -> String {
    let if_used = |name: &str, code: String| if users.contains(name) { code } else { String::new() };
    let [raise, read, update, unwrap] =
        ["raise", "read", "update", "unwrap"].map(|verb| format!("{verb}{part}"));
    let methods = [
        if_used(&raise, format!("  void {raise}(int n) {{ value += n; }}\n")),
        if_used(&read, format!("  int {read}() {{ return value; }}\n")),
        if_used(&update, format!("  static void {update}({part} part, int n) {{ part.value += n; }}\n")),
    ];
    let getter = if_used(&unwrap, format!("  {part} {unwrap}() {{ return part; }}\n"));
    let wrapper = format!("class {part}Wrapper {{\n  final {part} part = new {part}();\n{getter}}}\n");
    format!(
        "class {part} {{\n  int value;\n{}}}\n{}",
        methods.concat(),
        if_used(&format!("{part}Wrapper"), wrapper)
    )
}

/// A public method that is one critical section. Others of its holder lock the same data.
pub struct Section {
    holder: String,
    pub method: String,
    lock: Lock,
    writes: bool,
    code: String,
    /// The symbols of the fields that the lock guards here.
    pub guards: Vec<String>,
    /// Whether a second lock-free object stands between the holder and the part.
    pub is_wrapped: bool,
}

impl Section {
    fn text(&self, is_locked: bool) -> String {
        let Self { holder, method, lock, writes, code, .. } = self;
        let body = if is_locked { lock.around(holder, *writes, code) } else { code.clone() };
        format!("public {}void {method}(int n) {{ {body} }}", lock.modifier())
    }
}

struct Holder {
    name: String,
    /// All but the critical sections.
    members: Vec<String>,
    sections: Vec<Section>,
}

impl Holder {
    fn random(rng: &mut Rng, name: String, parts: &[String]) -> Self {
        let count = rng.usize(1..=3);
        let locks = rng.choose_multiple(Lock::ALL, count);
        let members = locks.iter().filter_map(|lock| lock.declaration()).map(str::to_owned).collect();
        let mut holder = Self { name, members, sections: Vec::new() };
        for datum in 0..rng.usize(1..=3) {
            let (lock, part) = (*rng.choice(&locks).unwrap(), rng.choice(parts).unwrap());
            holder.add_datum(rng, &format!("{}Datum{datum}", holder.name.to_lowercase()), lock, part);
        }
        if rng.bool() {
            let part = rng.choice(parts).unwrap();
            let change = touch_part(rng, "own", part, true);
            holder.members.push(format!(
                "public int confined(int n) {{ {part} own = new {part}(); {change} return own.value; }}"
            ));
        }
        holder
    }

    fn add_datum(&mut self, rng: &mut Rng, name: &str, lock: Lock, part: &str) {
        let shape = rng.choice(Shape::ALL).unwrap();
        self.members.push(format!("private {}{}", lock.modifier(), shape.declaration(name, part)));
        let mut guards = vec![format!("{}.{name}", self.name)];
        if !matches!(shape, Shape::Number | Shape::Numbers) {
            guards.push(format!("{part}.value"));
        }
        let is_wrapped = matches!(shape, Shape::WrappedPart);
        // Two of them write, so that a locked write remains whichever lock is left out.
        let mut uses: Vec<_> =
            [true, true, false].map(|writes| (writes, shape.access(rng, name, part, writes))).into();
        uses.extend(shape.filling(name, part).map(|code| (true, code)));
        for (number, (writes, mut code)) in uses.into_iter().enumerate() {
            let method = format!("{name}Use{number}");
            for depth in 0..rng.usize(..3) {
                let helper = format!("{method}Helper{depth}");
                self.members.push(format!("private {}void {helper}(int n) {{ {code} }}", lock.modifier()));
                code = format!("{helper}(n);");
            }
            let (holder, guards) = (self.name.clone(), guards.clone());
            self.sections.push(Section { holder, method, lock, writes, code, guards, is_wrapped });
        }
    }

    fn text(&self, unlocked: Option<&Section>) -> String {
        let is_locked = |section: &Section| unlocked.is_none_or(|other| other.method != section.method);
        let sections = self.sections.iter().map(|section| section.text(is_locked(section)));
        let members: Vec<_> = self.members.iter().cloned().chain(sections).collect();
        let imports = "import java.util.*;\nimport java.util.concurrent.locks.*;";
        format!("{imports}\npublic class {} {{\n  {}\n}}\n", self.name, members.join("\n  "))
    }
}

pub struct Program {
    parts: Vec<String>,
    holders: Vec<Holder>,
}

impl Program {
    pub fn random(rng: &mut Rng) -> Self {
        let parts: Vec<_> = (0..rng.usize(1..=PARTS)).map(|n| format!("Part{n}")).collect();
        let holders = (0..rng.usize(2..=4)).map(|n| Holder::random(rng, format!("Holder{n}"), &parts));
        Self { holders: holders.collect(), parts }
    }

    pub fn sections(&self) -> impl Iterator<Item = &Section> {
        self.holders.iter().flat_map(|holder| &holder.sections)
    }

    /// The sources, in which `unlocked` takes no lock.
    pub fn project(&self, unlocked: Option<&Section>) -> Project {
        let mut project = Project::default();
        for holder in &self.holders {
            project.write(&format!("{}.java", holder.name), holder.text(unlocked));
        }
        let users = project.to_string();
        for part in &self.parts {
            project.write(&format!("{part}.java"), part_classes(part, &users));
        }
        project
    }
}
