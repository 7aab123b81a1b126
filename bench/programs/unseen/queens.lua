local function place(row, size, columns, rising, falling)
  if row == size then return 1 end
  local ways = 0
  for column = 1, size do
    local up, down = row + column, row - column + size + 1
    if not (columns[column] or rising[up] or falling[down]) then
      columns[column] = true; rising[up] = true; falling[down] = true
      ways = ways + place(row + 1, size, columns, rising, falling)
      columns[column] = false; rising[up] = false; falling[down] = false
    end
  end
  return ways
end
local function flags(count) local all = {}; for i = 1, count do all[i] = false end; return all end
local total = 0
for _ = 1, 6 do total = total + place(0, 11, flags(11), flags(22), flags(22)) end
print(total)
