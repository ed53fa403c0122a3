const TUNED_FOLDER = /\bsrc[\\/]engines[\\/]pacing[\\/]/;

/** Whether an expression is a number, arithmetic on numbers, or an object of those. */
function isNumeric(path) {
  if (path.isObjectExpression()) return path.get('properties').every((property) => isNumeric(property.get('value')));
  if (path.isBinaryExpression()) return isNumeric(path.get('left')) && isNumeric(path.get('right'));
  return path.isUnaryExpression() ? isNumeric(path.get('argument')) : path.isNumericLiteral();
}

/** Leaves out the pacer's top-level `UPPER_CASE` numbers. The gauntlet judges them, and no test should pin one. */
export const tuningConstants = {
  shouldIgnore(path) {
    if (!path.isVariableDeclarator() || !path.scope.path.isProgram()) return undefined;
    const isTuned = TUNED_FOLDER.test(path.hub.file.opts.filename) && /^[A-Z][A-Z\d_]*$/.test(path.node.id.name);
    return isTuned && isNumeric(path.get('init')) ? 'A tuning constant' : undefined;
  },
};
