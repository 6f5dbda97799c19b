import com.sun.source.tree.AnnotationTree;
import com.sun.source.tree.CaseTree;
import com.sun.source.tree.CompilationUnitTree;
import com.sun.source.tree.IdentifierTree;
import com.sun.source.tree.ImportTree;
import com.sun.source.tree.MemberReferenceTree;
import com.sun.source.tree.MemberSelectTree;
import com.sun.source.tree.MethodTree;
import com.sun.source.tree.NewClassTree;
import com.sun.source.tree.Tree;
import com.sun.source.tree.VariableTree;
import com.sun.source.util.TreePathScanner;
import com.sun.source.util.Trees;
import com.sun.tools.javac.code.Symbol;
import com.sun.tools.javac.tree.JCTree;
import java.io.IOException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.lang.model.element.Element;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.Name;
import javax.tools.Diagnostic;

/**
 * Collects, from attributed trees, the written uses of written members.
 *
 * <p>Two facts come from javac's internals because the public API hides them: where a declaration's
 * name stands, and which declaration lies behind a signature-polymorphic call.
 */
final class UseScanner extends TreePathScanner<Void, Void> {
    private static final Pattern BLANK = Pattern.compile("(?:\\s+|//.*|(?s:/\\*.*?\\*/))+");

    private record Reference(Use.Kind kind, Element member) {}

    private final Trees trees;
    private final Map<Element, Position> declarations = new HashMap<>();
    private final Map<Position, Reference> references = new HashMap<>();
    private String path;
    private CompilationUnitTree unit;
    private String text;

    UseScanner(Trees trees) {
        this.trees = trees;
    }

    void add(String path, CompilationUnitTree unit) throws IOException {
        this.path = path;
        this.unit = unit;
        this.text = unit.getSourceFile().getCharContent(true).toString();
        scan(unit, null);
    }

    List<Use> uses() {
        return references.entrySet().stream()
                .map(use -> new Use(use.getKey(), use.getValue().kind(), declarations.get(use.getValue().member())))
                .filter(use -> use.target() != null)
                .sorted(Comparator.comparing(Use::at))
                .toList();
    }

    @Override
    public Void scan(Tree tree, Void unused) {
        return tree == null || runsNoCode(tree) ? null : super.scan(tree, unused);
    }

    private boolean runsNoCode(Tree tree) {
        Tree parent = getCurrentPath() == null ? null : getCurrentPath().getLeaf();
        return tree instanceof AnnotationTree
                || tree instanceof ImportTree
                || parent instanceof CaseTree arm && arm.getExpressions().contains(tree)
                || parent instanceof MethodTree method && method.getDefaultValue() == tree;
    }

    @Override
    public Void visitMethod(MethodTree tree, Void unused) {
        if (!isWritten(tree)) {
            return null;
        }
        declarations.put(element(), position(mainToken(tree)));
        return super.visitMethod(tree, unused);
    }

    @Override
    public Void visitVariable(VariableTree tree, Void unused) {
        Element variable = element();
        if (variable != null && variable.getKind().isField()) {
            // An enum constant is the one declaration whose main token may be an annotation.
            boolean isAnnotatedConstant = variable.getKind() == ElementKind.ENUM_CONSTANT
                    && !tree.getModifiers().getAnnotations().isEmpty();
            declarations.put(variable, position(isAnnotatedConstant ? afterAnnotations(tree) : mainToken(tree)));
        }
        return super.visitVariable(tree, unused);
    }

    @Override
    public Void visitIdentifier(IdentifierTree tree, Void unused) {
        if (isWritten(tree)) {
            refer(mainToken(tree));
        }
        return super.visitIdentifier(tree, unused);
    }

    @Override
    public Void visitMemberSelect(MemberSelectTree tree, Void unused) {
        referByLastToken(tree, tree.getIdentifier());
        return super.visitMemberSelect(tree, unused);
    }

    @Override
    public Void visitMemberReference(MemberReferenceTree tree, Void unused) {
        if (tree.getMode() == MemberReferenceTree.ReferenceMode.INVOKE) {
            referByLastToken(tree, tree.getName());
        }
        return super.visitMemberReference(tree, unused);
    }

    @Override
    public Void visitNewClass(NewClassTree tree, Void unused) {
        // An enum constant is a `new` too, but with no keyword in the source.
        boolean isEnumConstant = getCurrentPath().getParentPath().getLeaf() instanceof JCTree.JCVariableDecl variable
                && variable.sym != null && variable.sym.isEnum();
        if (tree.getClassBody() == null && !isEnumConstant) {
            refer(mainToken(tree));
        }
        return super.visitNewClass(tree, unused);
    }

    private void referByLastToken(Tree tree, Name name) {
        if (isWritten(tree)) {
            refer(end(tree) - name.length());
        }
    }

    private void refer(int offset) {
        Element member = element();
        Use.Kind kind = member == null ? null : switch (member.getKind()) {
            case FIELD, ENUM_CONSTANT -> Use.Kind.FIELD;
            case METHOD -> Use.Kind.CALL;
            case CONSTRUCTOR -> Use.Kind.NEW;
            default -> null;
        };
        if (kind != null) {
            references.put(position(offset), new Reference(kind, member));
        }
    }

    private Element element() {
        return trees.getElement(getCurrentPath()) instanceof Symbol symbol ? symbol.baseSymbol() : null;
    }

    /** Trees that javac makes up, such as default constructors and {@code super()}, have no end. */
    private boolean isWritten(Tree tree) {
        return end(tree) != Diagnostic.NOPOS;
    }

    private int end(Tree tree) {
        return (int) trees.getSourcePositions().getEndPosition(unit, tree);
    }

    private int afterAnnotations(VariableTree tree) {
        List<? extends AnnotationTree> annotations = tree.getModifiers().getAnnotations();
        return nextToken(end(annotations.get(annotations.size() - 1)));
    }

    private int nextToken(int offset) {
        Matcher blank = BLANK.matcher(text).region(offset, text.length());
        return blank.lookingAt() ? blank.end() : offset;
    }

    /** The offset of an identifier, a declaration's name or the keyword {@code new}. */
    private static int mainToken(Tree tree) {
        return ((JCTree) tree).pos;
    }

    private Position position(int offset) {
        long line = unit.getLineMap().getLineNumber(offset);
        int start = (int) unit.getLineMap().getStartPosition(line);
        return new Position(path, (int) line, text.codePointCount(start, offset) + 1);
    }
}
