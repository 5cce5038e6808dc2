#!lua name=admission

-- The Redis peer for unary calls: first-fit admission, one operation a call.
--
-- It does the same job as batched.lua and is let off the same things. A call to Redis from Lua costs more than a decision, so each
-- operation makes just one. A lease is a key that holds its path and expires with it. Occupancy lives in the library's memory, and
-- the first call after a restart adds it up from those keys.

-- The formats are those of batched.lua.
local OPERATION_FORMAT = '<Hc16'
local OUTCOME_FORMAT = '<I3'
local NO_PATH = '\0\0\0'
-- Only the key of a lease is 16 bytes long.
local LEASE_KEYS = '????????????????'

-- PathTable.cs describes firstPaths and paths. They are nil until the state has been recovered.
local free, firstPaths, paths

local function change_free_units(path, sign)
  local units = sign * paths[path]
  for hop = path + 3, paths[path + 2] do
    local pool = paths[hop]
    free[pool] = free[pool] + units
  end
end

local function fits(path)
  local units = paths[path]
  for hop = path + 3, paths[path + 2] do
    if free[paths[hop]] < units then
      return false
    end
  end
  return true
end

local function recover_if_needed()
  if paths then
    return
  end

  local model = cjson.decode(redis.call('GET', 'model'))
  free = model.capacities
  firstPaths = model.firstPaths
  paths = model.paths
  for _, id in ipairs(redis.call('KEYS', LEASE_KEYS)) do
    local path = struct.unpack(OUTCOME_FORMAT, redis.call('GET', id))
    change_free_units(path, -1)
  end
end

local function decide(requestType, id, ttl)
  local path = firstPaths[requestType]
  while path ~= 0 and not fits(path) do
    path = paths[path + 1]
  end
  if path == 0 then
    -- A repeat gets its first grant even when nothing fits now.
    return redis.call('GET', id) or NO_PATH
  end

  local outcome = struct.pack(OUTCOME_FORMAT, path)
  local firstGrant = redis.call('SET', id, outcome, 'NX', 'GET', 'EX', ttl)
  if firstGrant then
    return firstGrant
  end
  change_free_units(path, -1)
  return outcome
end

local function release(id)
  local outcome = redis.call('GETDEL', id)
  if not outcome then
    return NO_PATH
  end
  local path = struct.unpack(OUTCOME_FORMAT, outcome)
  change_free_units(path, 1)
  return outcome
end

-- Takes one packed operation and a TTL in seconds. Answers with one string: the operation, which names the lease, and its outcome.
redis.register_function('exchange', function(_, args)
  recover_if_needed()
  local operation = args[1]
  local requestType, id = struct.unpack(OPERATION_FORMAT, operation)
  if requestType == 0 then
    return operation .. release(id)
  end
  return operation .. decide(requestType, id, args[2])
end)

-- The rest is for RedisPeerCheck.cs.
redis.register_function('free_units', function()
  recover_if_needed()
  return cjson.encode(free)
end)

redis.register_function('expiry', function(_, args)
  return math.floor(redis.call('PEXPIRETIME', args[1]) / 1000)
end)
