local wrap, yield = coroutine.wrap, coroutine.yield
local function numbers(count)
  return wrap(function() for n = 0, count - 1 do yield(n) end end)
end
local function keep(source, test)
  return wrap(function() for item in source do if test(item) then yield(item) end end end)
end
local function transform(source, f)
  return wrap(function() for item in source do yield(f(item)) end end)
end
local total = 0
local kept = keep(numbers(4000000), function(n) return n % 3 ~= 0 end)
for item in transform(kept, function(n) return n * n % 1000 end) do total = total + item end
print(total)
