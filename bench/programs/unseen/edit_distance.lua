local byte, min = string.byte, math.min
local function text(seed, length)
  local parts = {}
  for i = 1, length do
    seed = seed * 48271 % 2147483647
    parts[i] = ("acgt"):sub(seed % 4 + 1, seed % 4 + 1)
  end
  return table.concat(parts)
end
local function distance(a, b)
  local previous = {}
  for j = 0, #b do previous[j + 1] = j end
  for i = 1, #a do
    local row = {i}
    for j = 1, #b do
      local change = previous[j] + (byte(a, i) == byte(b, j) and 0 or 1)
      row[j + 1] = min(change, min(previous[j + 1], row[j]) + 1)
    end
    previous = row
  end
  return previous[#b + 1]
end
local total = 0
for seed = 1, 8 do total = total + distance(text(seed, 1000), text(seed + 100, 1000)) end
print(total)
