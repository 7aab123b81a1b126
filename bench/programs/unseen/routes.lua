local floor = math.floor
local function new_heap()
  return {
    items = {},
    add = function(self, cost, place)
      local items, item = self.items, {cost = cost, place = place}
      local at = #items + 1
      while at > 1 and items[floor(at / 2)].cost > cost do
        items[at] = items[floor(at / 2)]
        at = floor(at / 2)
      end
      items[at] = item
    end,
    take = function(self)
      local items = self.items
      local least, last = items[1], table.remove(items)
      local size, at = #items, 1
      while 2 * at <= size do
        local child = 2 * at
        if child < size and items[child + 1].cost < items[child].cost then child = child + 1 end
        if items[child].cost >= last.cost then break end
        items[at] = items[child]
        at = child
      end
      if size > 0 then items[at] = last end
      return least
    end,
  }
end
local function cheapest(side)
  local best, heap = {}, new_heap()
  for place = 1, side * side do best[place] = -1 end
  heap:add(0, 0)
  while #heap.items > 0 do
    local item = heap:take()
    local cost, place = item.cost, item.place
    if best[place + 1] < 0 then
      best[place + 1] = cost
      for _, step in ipairs({{1, 0}, {0, 1}, {-1, 0}, {0, -1}}) do
        local x, y = place % side + step[1], floor(place / side) + step[2]
        if x >= 0 and y >= 0 and x < side and y < side and best[y * side + x + 1] < 0 then
          heap:add(cost + 1 + (x * x + 7 * y * x + y) % 19, y * side + x)
        end
      end
    end
  end
  return best[side * side]
end
print(cheapest(500))
