local NUMBER, INPUT, ADD, MUL, CHOOSE = 1, 2, 3, 4, 5
local function build(depth, seed)
  if depth == 0 then
    if seed % 3 == 0 then return {INPUT} else return {NUMBER, seed % 100} end
  end
  local left = build(depth - 1, seed * 7 % 1009)
  local right = build(depth - 1, (seed * 11 + 1) % 1009)
  local kind = seed % 5
  if kind <= 1 then return {ADD, left, right} end
  if kind <= 3 then return {MUL, left, right} end
  return {CHOOSE, left, right, build(depth - 1, seed + 1)}
end
local function evaluate(expr, input)
  local kind = expr[1]
  if kind == NUMBER then return expr[2] end
  if kind == INPUT then return input end
  if kind == ADD then return (evaluate(expr[2], input) + evaluate(expr[3], input)) % 1000003 end
  if kind == MUL then return evaluate(expr[2], input) * evaluate(expr[3], input) % 1000003 end
  return evaluate(evaluate(expr[2], input) % 2 == 0 and expr[3] or expr[4], input)
end
local tree = build(10, 17)
local total = 0
for input = 0, 5999 do total = total + evaluate(tree, input) end
print(string.format("%d", total))
