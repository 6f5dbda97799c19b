import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.lang.module.ModuleReader;
import java.lang.module.ResolvedModule;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.GenericArrayType;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.lang.reflect.WildcardType;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * Writes {@code jdk.api}, the signatures of the running JDK's everyday API, so that lockcheck can
 * type library calls with no JDK at hand. Usage: {@code java GenerateApi.java OUTPUT}.
 *
 * <p>Each top-level public type is a line {@code //// java.util.Map} followed by a compilation unit
 * of stubs with one member a line. Being Java, it is read by the same parser as a project's source.
 * A member is public unless it says {@code protected}.
 */
public final class GenerateApi {
    private static final Set<String> PACKAGES = Set.of(
            "java.io", "java.lang", "java.lang.annotation", "java.lang.invoke", "java.lang.ref",
            "java.lang.reflect", "java.math", "java.net", "java.security", "java.sql", "java.text",
            "java.time", "java.time.format", "java.time.temporal", "java.util.logging",
            "javax.crypto", "javax.net", "javax.net.ssl", "javax.sql");

    private GenerateApi() {}

    public static void main(String[] args) throws IOException, ClassNotFoundException {
        if (args.length != 1) {
            System.err.println("usage: java GenerateApi.java OUTPUT");
            System.exit(2);
        }
        StringBuilder out = new StringBuilder();
        for (Class<?> type : topLevelTypes()) {
            out.append("//// ").append(type.getName()).append('\n');
            out.append("package ").append(type.getPackageName()).append(";\n");
            new Stub(type).lines().forEach(line -> out.append(line).append('\n'));
        }
        Files.writeString(Path.of(args[0]), out);
    }

    private static boolean isWanted(Module module, String name) {
        boolean inWantedTree = module.getName().equals("java.base")
                && (name.startsWith("java.util") || name.startsWith("java.nio") && !name.endsWith(".spi"));
        return module.isExported(name) && (inWantedTree || PACKAGES.contains(name));
    }

    private static Iterable<Class<?>> topLevelTypes() throws IOException, ClassNotFoundException {
        Map<String, Class<?>> types = new TreeMap<>();
        for (ResolvedModule resolved : ModuleLayer.boot().configuration().modules()) {
            Module module = ModuleLayer.boot().findModule(resolved.name()).orElseThrow();
            try (ModuleReader reader = resolved.reference().open()) {
                for (String file : reader.list().filter(f -> f.matches("[\\w/]+/\\w+\\.class")).toList()) {
                    String name = file.substring(0, file.lastIndexOf('.')).replace('/', '.');
                    if (isWanted(module, name.substring(0, name.lastIndexOf('.')))) {
                        types.put(name, Class.forName(name, false, module.getClassLoader()));
                    }
                }
            }
        }
        return types.values().stream().filter(GenerateApi::isApi).toList();
    }

    private static boolean isApi(int modifiers) {
        return Modifier.isPublic(modifiers) || Modifier.isProtected(modifiers);
    }

    private static boolean isApi(Member member) {
        return isApi(member.getModifiers()) && !member.isSynthetic();
    }

    private static boolean isApi(Class<?> type) {
        Class<?> outer = type.getDeclaringClass();
        return isApi(type.getModifiers())
                && type.getModule().isExported(type.getPackageName())
                && (outer == null || isApi(outer));
    }

    /** The stub of one type, with the members of its hidden supertypes folded in. */
    private static final class Stub {
        private final Class<?> type;
        /** The type itself, then the supertypes that a user cannot name, nearest first. */
        private final Set<Class<?>> owners = new LinkedHashSet<>();
        /** What this type passes for the type parameters of those hidden supertypes. */
        private final Map<Type, Type> arguments = new HashMap<>();
        private final Map<Class<?>, Type> supertypes = new TreeMap<>(Comparator.comparing(Class::getName));

        Stub(Class<?> type) {
            this.type = type;
            fold(type);
        }

        private void fold(Class<?> owner) {
            owners.add(owner);
            List<Type> parents = new ArrayList<>(Arrays.asList(owner.getGenericInterfaces()));
            if (owner.getGenericSuperclass() != null) {
                parents.add(0, owner.getGenericSuperclass());
            }
            for (Type parent : parents) {
                Class<?> raw = erase(parent);
                if (isApi(raw)) {
                    supertypes.putIfAbsent(raw, parent);
                    continue;
                }
                TypeVariable<?>[] variables = raw.getTypeParameters();
                for (int i = 0; i < variables.length; i++) {
                    arguments.put(variables[i], parent instanceof ParameterizedType generic
                            ? generic.getActualTypeArguments()[i]
                            : erase(variables[i]));
                }
                fold(raw);
            }
        }

        List<String> lines() {
            List<String> lines = new ArrayList<>();
            lines.add(header() + " {");
            if (type.isEnum()) {
                lines.add(Stream.of(type.getDeclaredFields()).filter(Field::isEnumConstant)
                        .map(Field::getName).sorted().collect(joining(", ", "", ";")));
            }
            lines.addAll(fields());
            lines.addAll(constructors());
            lines.addAll(methods());
            Stream.of(type.getDeclaredClasses()).filter(GenerateApi::isApi)
                    .sorted(Comparator.comparing(Class::getName))
                    .forEach(nested -> lines.addAll(new Stub(nested).lines()));
            lines.add("}");
            return lines;
        }

        private String header() {
            boolean isClass = !type.isInterface() && !type.isEnum();
            int shown = Modifier.PROTECTED
                    | (type.isMemberClass() ? 0 : Modifier.PUBLIC)
                    | (isClass ? Modifier.STATIC | Modifier.FINAL | Modifier.ABSTRACT : 0);
            String kind = isClass ? "class " : type.isEnum() ? "enum " : "interface ";
            Stream<Class<?>> superclass = supertypes.keySet().stream()
                    .filter(parent -> isClass && !parent.isInterface() && parent != Object.class);
            Stream<Class<?>> interfaces = supertypes.keySet().stream().filter(Class::isInterface);
            return modifiers(type.getModifiers() & shown) + kind + type.getSimpleName()
                    + typeParameters(type.getTypeParameters())
                    + clause(" extends ", superclass)
                    + clause(type.isInterface() ? " extends " : " implements ", interfaces);
        }

        private String clause(String keyword, Stream<Class<?>> parents) {
            String list = parents.map(parent -> spell(supertypes.get(parent))).collect(joining(", "));
            return list.isEmpty() ? "" : keyword + list;
        }

        private List<String> fields() {
            int shown = Modifier.PROTECTED | Modifier.STATIC | Modifier.FINAL;
            Map<String, String> byName = new TreeMap<>();
            for (Class<?> owner : owners) {
                for (Field field : owner.getDeclaredFields()) {
                    if (isApi(field) && !field.isEnumConstant()) {
                        byName.putIfAbsent(field.getName(), modifiers(field.getModifiers() & shown)
                                + spell(field.getGenericType()) + " " + field.getName() + ";");
                    }
                }
            }
            return List.copyOf(byName.values());
        }

        private Set<String> constructors() {
            Set<String> lines = new TreeSet<>();
            boolean isInner = type.isMemberClass() && !Modifier.isStatic(type.getModifiers());
            for (Constructor<?> constructor : type.getDeclaredConstructors()) {
                if (isApi(constructor)) {
                    // Reflection lists the outer instance only when there is no generic signature.
                    List<Type> all = List.of(constructor.getGenericParameterTypes());
                    int written = constructor.getParameterCount() - (isInner ? 1 : 0);
                    lines.add(prefix(constructor, Modifier.PROTECTED) + type.getSimpleName()
                            + parameters(all.subList(all.size() - written, all.size()), constructor) + " {}");
                }
            }
            return lines;
        }

        private List<String> methods() {
            int shown = Modifier.PROTECTED | Modifier.STATIC | Modifier.SYNCHRONIZED
                    | (type.isInterface() ? 0 : Modifier.ABSTRACT);
            Map<String, String> bySignature = new TreeMap<>();
            for (Class<?> owner : owners) {
                for (Method method : owner.getDeclaredMethods()) {
                    boolean isInherited = !owner.isInterface() || !Modifier.isStatic(method.getModifiers());
                    if (isApi(method) && (owner == type || isInherited)) {
                        List<Type> parameters = List.of(method.getGenericParameterTypes());
                        String signature = method.getName() + parameters.stream()
                                .map(parameter -> erase(parameter).getName()).collect(joining(",", "(", ")"));
                        bySignature.putIfAbsent(signature,
                                (method.isDefault() && type.isInterface() ? "default " : "")
                                + prefix(method, shown) + spell(method.getGenericReturnType()) + " "
                                + method.getName() + parameters(parameters, method) + ";");
                    }
                }
            }
            return List.copyOf(bySignature.values());
        }

        private String prefix(Executable member, int shown) {
            String generics = typeParameters(member.getTypeParameters());
            return modifiers(member.getModifiers() & shown) + generics + (generics.isEmpty() ? "" : " ");
        }

        private static String modifiers(int bits) {
            return bits == 0 ? "" : Modifier.toString(bits) + " ";
        }

        private String parameters(List<Type> types, Executable member) {
            List<String> parts = new ArrayList<>();
            for (int i = 0; i < types.size(); i++) {
                String spelled = spell(types.get(i));
                if (member.isVarArgs() && i == types.size() - 1) {
                    spelled = spelled.replaceFirst("\\[]$", "...");
                }
                parts.add(spelled + " " + (char) ('a' + i));
            }
            return "(" + String.join(", ", parts) + ")";
        }

        private String typeParameters(TypeVariable<?>[] variables) {
            return variables.length == 0 ? "" : Stream.of(variables)
                    .map(variable -> variable.getName() + bounds(" extends ", variable.getBounds()))
                    .collect(joining(",", "<", ">"));
        }

        private String bounds(String keyword, Type[] bounds) {
            boolean isTrivial = bounds.length == 1 && bounds[0] == Object.class;
            return isTrivial ? "" : Stream.of(bounds).map(this::spell).collect(joining(" & ", keyword, ""));
        }

        private String spell(Type used) {
            if (used instanceof Class<?> plain) {
                return plain.isArray() ? spell(plain.getComponentType()) + "[]" : name(plain);
            } else if (used instanceof ParameterizedType generic) {
                Type[] actual = generic.getActualTypeArguments();
                return name(erase(generic))
                        + (actual.length == 0 ? "" : Stream.of(actual).map(this::spell).collect(joining(",", "<", ">")));
            } else if (used instanceof GenericArrayType array) {
                return spell(array.getGenericComponentType()) + "[]";
            } else if (used instanceof WildcardType wildcard) {
                Type[] lower = wildcard.getLowerBounds();
                return "?" + (lower.length > 0 ? " super " + spell(lower[0]) : bounds(" extends ", wildcard.getUpperBounds()));
            }
            return arguments.containsKey(used) ? spell(arguments.get(used)) : used.getTypeName();
        }

        private String name(Class<?> used) {
            if (used.isMemberClass()) {
                return name(used.getDeclaringClass()) + "." + used.getSimpleName();
            }
            String simple = used.getSimpleName();
            boolean isInScope = used.getPackageName().equals(type.getPackageName())
                    || used.getPackageName().equals("java.lang")
                            && Class.forName(type.getModule(), type.getPackageName() + "." + simple) == null;
            return isInScope && !isMemberTypeName(simple) ? simple : used.getName();
        }

        /** Whether a member type in scope would hide a top-level type of this name. */
        private boolean isMemberTypeName(String simple) {
            return Stream.<Class<?>>iterate(type, scope -> scope != null, Class::getDeclaringClass)
                    .flatMap(scope -> Stream.of(scope.getClasses()))
                    .anyMatch(member -> member.getSimpleName().equals(simple));
        }

        private Class<?> erase(Type used) {
            if (used instanceof ParameterizedType generic) {
                return (Class<?>) generic.getRawType();
            } else if (used instanceof GenericArrayType array) {
                return erase(array.getGenericComponentType()).arrayType();
            } else if (used instanceof TypeVariable<?> variable) {
                return erase(arguments.getOrDefault(variable, variable.getBounds()[0]));
            }
            return (Class<?>) used;
        }
    }
}
