local function ledger(count)
  local lines, seed = {}, 7
  for number = 0, count - 1 do
    seed = seed * 48271 % 2147483647
    lines[#lines + 1] = string.format("%d,account-%d,%d", number, seed % 20000, seed % 997)
  end
  return table.concat(lines, "\n")
end
local totals, ranked = {}, {}
for line in ledger(400000):gmatch("[^\n]+") do
  local account, amount = line:match("^[^,]*,([^,]*),([^,]*)$")
  if account:sub(1, 8) == "account-" then totals[account] = (totals[account] or 0) + tonumber(amount) end
end
for account in pairs(totals) do ranked[#ranked + 1] = account end
table.sort(ranked, function(a, b)
  if totals[a] ~= totals[b] then return totals[a] > totals[b] end
  return a < b
end)
print(ranked[1]:sub(9) .. " " .. ranked[1001]:upper() .. " " .. #ranked)
