// Classes as TypeScript compiles them. Babel's plugins for these give other results, and move code off its line.

import babel, { type NodePath, type types } from '@babel/core';

const { types: t, template } = babel;

const DECORATE = `(decorators, target, key, isField) => {
  let result = key === undefined ? target : isField ? undefined : Object.getOwnPropertyDescriptor(target, key);
  for (const decorate of decorators.reverse())
    result = (key === undefined ? decorate(result) : decorate(target, key, result)) || result;
  if (key !== undefined && result) Object.defineProperty(target, key, result);
  return result;
}`;

type Member = types.ClassMethod | types.ClassProperty;

/** For `experimentalDecorators`: they are applied below the class, to members, static members and the class in turn. */
export function applyLegacyDecorators(path: NodePath<types.ClassDeclaration>): void {
  const { node } = path;
  const members = node.body.body.filter(
    (member): member is Member => t.isClassMethod(member) || t.isClassProperty(member),
  );
  const builder = members.find((member) => 'kind' in member && member.kind === 'constructor');
  const onClass = [...takeDecorators(node), ...(builder ? takeDecorators(builder) : [])];
  const onMembers = members
    .toSorted((a, b) => Number(a.static) - Number(b.static))
    .map((member) => ({ member, decorators: takeDecorators(member) }))
    .filter(({ decorators }) => decorators.length > 0);
  if (onClass.length + onMembers.length === 0) return;

  node.id ??= path.scope.generateUidIdentifier('default');
  const { name } = node.id;
  const decorate = (): types.Expression => template.expression.ast(DECORATE);
  const calls = onMembers.map(({ member, decorators }) => {
    const key =
      t.isIdentifier(member.key) && !member.computed
        ? t.stringLiteral(member.key.name)
        : t.cloneNode(member.key, true, true);
    const target = template.expression.ast(member.static ? name : `${name}.prototype`);
    return t.callExpression(decorate(), [
      t.arrayExpression(decorators),
      target,
      key,
      t.booleanLiteral(t.isClassProperty(member)),
    ]);
  });
  const replacing = t.callExpression(decorate(), [t.arrayExpression(onClass), t.identifier(name)]);
  const last = onClass.length > 0 ? [t.assignmentExpression('=', t.identifier(name), replacing)] : [];
  path.getStatementParent()?.insertAfter([...calls, ...last].map((call) => t.expressionStatement(call)));
}

/** With those of its parameters. */
function takeDecorators(node: types.ClassDeclaration | Member): types.Expression[] {
  const take = (holder: object): types.Expression[] => {
    const { decorators } = holder as { decorators?: types.Decorator[] | null };
    Object.assign(holder, { decorators: null });
    return (decorators ?? []).map(({ expression }) => t.cloneNode(expression, true, true));
  };
  const ofParameters = ('params' in node ? node.params : []).flatMap((parameter, index) =>
    [parameter, 'parameter' in parameter ? parameter.parameter : {}, 'left' in parameter ? parameter.left : {}]
      .flatMap(take)
      .map(
        (each) =>
          template.expression
            .ast`((decorate) => (target, key) => void decorate(target, key, ${t.numericLiteral(index)}))(${each})`,
      ),
  );
  return [...take(node), ...ofParameters];
}

/** Without `useDefineForClassFields`, a field is an assignment, which a setter sees. Each stays where it was written. */
export function assignFields({ body: { body } }: types.Class): void {
  const builder = body.find((member) => t.isClassMethod(member, { kind: 'constructor' })) as
    | types.ClassMethod
    | undefined;
  const followsParameters = builder?.params.some((parameter) => t.isTSParameterProperty(parameter));
  const calls: types.Statement[] = [];
  for (const [index, field] of body.entries()) {
    // A private field has to keep its turn among those that follow the parameters.
    const isLatePrivate = t.isClassPrivateProperty(field) && followsParameters && !field.static && field.value;
    if (!(isLatePrivate || t.isClassProperty(field)) || field.decorators?.length) continue;
    if (!field.value) {
      Object.assign(field, { declare: true });
      continue;
    }
    if (isLatePrivate) body.push(t.classPrivateProperty(t.cloneNode(field.key, true, true)));
    const place = t.memberExpression(
      t.thisExpression(),
      field.key,
      !isLatePrivate && (('computed' in field && field.computed) || !t.isIdentifier(field.key)),
    );
    const assignment = t.assignmentExpression('=', place, field.value);
    const name = t.privateName(t.identifier(`$ps$${index}`));
    if (field.static || !followsParameters) body[index] = t.classPrivateProperty(name, assignment, null, field.static);
    else {
      body[index] = t.classPrivateMethod('method', name, [], t.blockStatement([t.expressionStatement(assignment)]));
      calls.push(
        t.expressionStatement(t.callExpression(t.memberExpression(t.thisExpression(), t.cloneNode(name)), [])),
      );
    }
  }
  const isSuperCall = (each: types.Statement): boolean =>
    t.isExpressionStatement(each) && t.isCallExpression(each.expression) && t.isSuper(each.expression.callee);
  builder?.body.body.splice(builder.body.body.findIndex(isSuperCall) + 1, 0, ...calls);
}
