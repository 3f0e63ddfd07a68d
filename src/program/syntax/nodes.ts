import ts from "typescript";

const { SyntaxKind } = ts;

/** A function whose body the analysis can follow. */
export type Implementation = (
  ts.FunctionDeclaration | ts.MethodDeclaration | ts.FunctionExpression | ts.ArrowFunction
) & {
  readonly body: ts.ConciseBody;
};

/** What an invocation can run. */
export type Callee =
  Implementation | ((ts.ConstructorDeclaration | ts.GetAccessorDeclaration) & { readonly body: ts.Block });

/** A call, a `new`, or a read of a getter. */
export type Invocation =
  ts.CallExpression | ts.NewExpression | (ts.PropertyAccessExpression & { readonly arguments?: undefined });

export type Wrapper =
  ts.ParenthesizedExpression | ts.AssertionExpression | ts.NonNullExpression | ts.SatisfiesExpression;

/** Parentheses that a JSDoc `@type` makes a cast. The brand keeps other parentheses from being narrowed away with them. */
type JsDocCast = ts.ParenthesizedExpression & { readonly _jsDocCastBrand: never };

export type Cast = ts.AssertionExpression | JsDocCast;

export type Assertion = ts.NonNullExpression | Cast;

export function isImplementation(node: ts.Node): node is Implementation {
  return isFunctionValue(node) || ((ts.isFunctionDeclaration(node) || ts.isMethodDeclaration(node)) && !!node.body);
}

export function isFunctionValue(node: ts.Node): node is ts.FunctionExpression | ts.ArrowFunction {
  return node.kind === SyntaxKind.ArrowFunction || node.kind === SyntaxKind.FunctionExpression;
}

/** Parentheses and type-only syntax, which leave the runtime value as it is. */
export function isWrapper(node: ts.Node): node is Wrapper {
  switch (node.kind) {
    case SyntaxKind.ParenthesizedExpression:
    case SyntaxKind.AsExpression:
    case SyntaxKind.TypeAssertionExpression:
    case SyntaxKind.NonNullExpression:
    case SyntaxKind.SatisfiesExpression:
      return true;
    default:
      return false;
  }
}

export function unwrap(expression: ts.Expression): ts.Expression {
  while (isWrapper(expression)) expression = expression.expression;
  return expression;
}

export function outermostWrapper(node: ts.Node): ts.Node {
  while (isWrapper(node.parent) && node.parent.expression === node) node = node.parent;
  return node;
}

export function skipParentheses(expression: ts.Expression): ts.Expression {
  while (ts.isParenthesizedExpression(expression) && !isCast(expression)) expression = expression.expression;
  return expression;
}

export function isAccess(node: ts.Node): node is ts.PropertyAccessExpression | ts.ElementAccessExpression {
  return node.kind === SyntaxKind.PropertyAccessExpression || node.kind === SyntaxKind.ElementAccessExpression;
}

/** The property that `a.b`, `a["b"]` or `a[0]` names. */
export function accessedName(access: ts.AccessExpression): string | undefined {
  return ts.isPropertyAccessExpression(access) ? access.name.text : literalText(access.argumentExpression);
}

export function propertyNameText(name: ts.PropertyName | ts.BindingName): string | undefined {
  if (ts.isComputedPropertyName(name)) return literalText(name.expression);
  return "text" in name ? name.text : undefined;
}

/** The native backend gives a hole, as in `[, second]`, as an element without a name. */
export function isHole(element: ts.Node): element is ts.OmittedExpression {
  return (
    ts.isOmittedExpression(element) || (ts.isBindingElement(element) && !(element as Partial<ts.BindingElement>).name)
  );
}

/** The property or position that an element of a destructuring pattern reads. */
export function boundName(element: ts.BindingElement): string | undefined {
  if (element.dotDotDotToken) return undefined;
  return ts.isArrayBindingPattern(element.parent)
    ? String(element.parent.elements.indexOf(element))
    : propertyNameText(element.propertyName ?? element.name);
}

function literalText(expression: ts.Expression): string | undefined {
  return ts.isStringLiteralLike(expression) || ts.isNumericLiteral(expression) ? expression.text : undefined;
}

export function isAssignment(node: ts.Node): node is ts.AssignmentExpression<ts.AssignmentOperatorToken> {
  if (!ts.isBinaryExpression(node)) return false;
  return node.operatorToken.kind >= SyntaxKind.FirstAssignment && node.operatorToken.kind <= SyntaxKind.LastAssignment;
}

export function isLogical(
  node: ts.Node,
): node is ts.BinaryExpression & { operatorToken: { kind: ts.LogicalOperator | ts.SyntaxKind.QuestionQuestionToken } } {
  if (!ts.isBinaryExpression(node)) return false;
  const { kind } = node.operatorToken;
  return (
    kind === SyntaxKind.AmpersandAmpersandToken ||
    kind === SyntaxKind.BarBarToken ||
    kind === SyntaxKind.QuestionQuestionToken
  );
}

export function isEquality(operator: ts.SyntaxKind): boolean {
  return operator >= SyntaxKind.EqualsEqualsToken && operator <= SyntaxKind.ExclamationEqualsEqualsToken;
}

export function isRelational({ operatorToken: { kind } }: ts.BinaryExpression): boolean {
  return (
    kind === SyntaxKind.LessThanToken ||
    (kind >= SyntaxKind.GreaterThanToken && kind <= SyntaxKind.GreaterThanEqualsToken)
  );
}

export function isNegation(
  node: ts.Node,
): node is ts.PrefixUnaryExpression & { operator: ts.SyntaxKind.ExclamationToken } {
  return ts.isPrefixUnaryExpression(node) && node.operator === SyntaxKind.ExclamationToken;
}

export function hasModifier(node: ts.Node, kind: ts.ModifierSyntaxKind): boolean {
  return ts.canHaveModifiers(node) && !!node.modifiers?.some((modifier) => modifier.kind === kind);
}

/** The parameters that arguments go to, which leaves out `this`. */
export function valueParameters(signature: ts.SignatureDeclarationBase): readonly ts.ParameterDeclaration[] {
  const first = signature.parameters[0]?.name;
  return first && ts.isIdentifier(first) && first.text === "this"
    ? signature.parameters.slice(1)
    : signature.parameters;
}

export function isBlockLike(node: ts.Node): node is ts.BlockLike {
  return ts.isBlock(node) || ts.isSourceFile(node) || ts.isModuleBlock(node) || ts.isCaseOrDefaultClause(node);
}

export function takesTypesFromContext(fn: Implementation): boolean {
  const isTyped = (parameter: ts.ParameterDeclaration): boolean =>
    !!(parameter.type ?? parameter.initializer) || (isJavaScript(parameter) && !!ts.getJSDocType(parameter));
  return !fn.parameters.every(isTyped);
}

export function isJavaScript(node: ts.Node): boolean {
  return !!(node.flags & ts.NodeFlags.JavaScriptFile);
}

/** `width?: number`, `width = 8`, or in JSDoc `{number} [width]` and `{number=} width`. */
export function isOptionalParameter(parameter: ts.ParameterDeclaration): boolean {
  if (parameter.questionToken ?? parameter.initializer) return true;
  const tags = isJavaScript(parameter) ? ts.getJSDocParameterTags(parameter) : [];
  return tags.some((tag) => tag.isBracketed || tag.typeExpression?.type.kind === SyntaxKind.JSDocOptionalType);
}

/** The call whose callee is `node`. */
export function callOf(node: ts.Node): ts.CallExpression | undefined {
  const callee = outermostWrapper(node);
  return ts.isCallExpression(callee.parent) && callee.parent.expression === callee ? callee.parent : undefined;
}

export function enclosingFunction(node: ts.Node): ts.SignatureDeclaration | undefined {
  return ts.findAncestor(node.parent, ts.isFunctionLike);
}

export function contains(outer: ts.Node, inner: ts.Node): boolean {
  return outer.pos <= inner.pos && inner.end <= outer.end && outer.getSourceFile() === inner.getSourceFile();
}

/** `root` and every node under it that passes `test`, in source order. */
export function findAll<Found extends ts.Node>(root: ts.Node, test: (node: ts.Node) => node is Found): Found[] {
  const found: Found[] = [];
  someNode(root, (node) => test(node) && !found.push(node));
  return found;
}

/** Visits nodes in source order until one passes `test`. */
export function someNode(root: ts.Node, test: (node: ts.Node) => boolean): boolean {
  const visit = (node: ts.Node): boolean => {
    const { kind } = node;
    if (kind === SyntaxKind.Identifier) return test(node);
    if (kind !== SyntaxKind.BinaryExpression) return test(node) || !!ts.forEachChild(node, visit);
    // A long chain of operators leans left, and a loop keeps it off the stack.
    const chain: ts.BinaryExpression[] = [];
    for (; ts.isBinaryExpression(node); node = node.left) chain.push(node);
    return chain.some(test) || visit(node) || chain.reverse().some(({ right }) => visit(right));
  };
  return visit(root);
}

/** Whether a declaration describes code that is somewhere else. */
export function isAmbient(node: ts.Node): boolean {
  return (
    node.getSourceFile().isDeclarationFile ||
    !!ts.findAncestor(node, (each) => hasModifier(each, SyntaxKind.DeclareKeyword))
  );
}

const CLOSURE_KINDS = new Array<boolean | undefined>(SyntaxKind.Count).fill(undefined);

/** Code that does not run in line with the body around it. */
export function isClosure(node: ts.Node): boolean {
  return (CLOSURE_KINDS[node.kind] ??=
    ts.isFunctionLike(node) || ts.isClassLike(node) || ts.isEnumDeclaration(node) || ts.isModuleDeclaration(node));
}

/** The function, class, namespace or file whose code `node` runs in line with. */
export function scopeOf(node: ts.Node): ts.Node {
  let scope = node.parent as ts.Node | undefined;
  while (scope && scope.kind !== SyntaxKind.SourceFile && !isClosure(scope)) scope = scope.parent;
  return scope ?? node;
}

/** `a[key]`, where the name is not spelled out. */
export function isComputed(
  access: ts.AccessExpression,
): access is ts.ElementAccessExpression & { readonly computed: true } {
  return accessedName(access) === undefined;
}

export function isCast(node: ts.Node): node is Cast {
  return !!targetOfCast(node);
}

export function targetOfCast(node: ts.Node): ts.TypeNode | undefined {
  if (ts.isAssertionExpression(node)) return node.type;
  const tag = ts.isParenthesizedExpression(node) && isJavaScript(node) ? ts.getJSDocTypeTag(node) : undefined;
  // The compiler also gives an initializer the tag of its variable.
  return tag?.parent.parent === node ? tag.typeExpression.type : undefined;
}

/** A `!`, or a cast to anything but a type that plainly takes `undefined`. */
export function isAssertion(node: ts.Node): node is Assertion {
  const type = targetOfCast(node);
  if (!type) return ts.isNonNullExpression(node);
  return (
    type.kind !== SyntaxKind.UnknownKeyword &&
    type.kind !== SyntaxKind.AnyKeyword &&
    !ts.isConstTypeReference(type) &&
    !(ts.isUnionTypeNode(type) && type.types.some(({ kind }) => kind === SyntaxKind.UndefinedKeyword))
  );
}

export function isSuperCall({ expression }: Invocation): boolean {
  return expression.kind === SyntaxKind.SuperKeyword;
}

export function isPush({ expression }: Invocation): boolean {
  return ts.isPropertyAccessExpression(expression) && expression.name.text === "push";
}

/** The expression after `extends`. */
export function baseClassOf({ heritageClauses }: ts.ClassLikeDeclaration): ts.Expression | undefined {
  return heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0]?.expression;
}
