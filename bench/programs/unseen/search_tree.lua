local function insert(node, key, priority)
  if node == nil then return {key = key, priority = priority, count = 1, left = nil, right = nil} end
  if key == node.key then
    node.count = node.count + 1
  elseif key < node.key then
    local child = insert(node.left, key, priority)
    node.left = child
    if child.priority > node.priority then node.left = child.right; child.right = node; return child end
  else
    local child = insert(node.right, key, priority)
    node.right = child
    if child.priority > node.priority then node.right = child.left; child.left = node; return child end
  end
  return node
end
local function count_of(node, key)
  while node ~= nil and node.key ~= key do
    if key < node.key then node = node.left else node = node.right end
  end
  return node and node.count or 0
end
local seed = 1
local function random() seed = seed * 48271 % 2147483647; return seed end
local root
for _ = 1, 400000 do local key = random() % 30000; root = insert(root, key, random()) end
local found = 0
for _ = 1, 600000 do found = found + count_of(root, random() % 40000) end
print(found)
