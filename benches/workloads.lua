-- wrk -s workloads.lua URL -- WORKLOAD. Every reply is checked.

local MASTER = "tray-mock-master-token"
local USER = "00000000-0000-4000-8000-%012d"
local sent, waiting = 0, {}
wrong, cycles = 0, 0

local function http(method, path, token, body)
  return method .. " " .. path .. " HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer " .. token
    .. "\r\nContent-Type: application/json\r\nContent-Length: " .. #body .. "\r\n\r\n" .. body
end

local function graphql(query, variables, token)
  return http("POST", "/graphql", token or MASTER, '{"query":"' .. query .. '","variables":{' .. (variables or "") .. "}}")
end

-- The id comes back as clientMutationId, since wrk does not pair a reply with its request.
local function on_user(field, selection, id)
  local query = "mutation ($id: ID!, $echo: String) { " .. field .. "(input: {userId: $id, clientMutationId: $echo}) { "
  return graphql(query .. selection .. " clientMutationId } }", '"id":"' .. id .. '","echo":"' .. id .. '"')
end

local function inline(name)
  local input = '{userId: \\"' .. USER:format(sent % 1000) .. '\\", clientMutationId: \\"' .. sent .. '\\"}'
  return graphql("mutation " .. name .. " { authorize(input: " .. input .. ") { accessToken } }")
end

local function has(text)
  return function(body) return body:find(text, 1, true) end
end

local function later(request)
  waiting[#waiting + 1] = request
  return true
end

local authorizations = {}
for n = 0, 999 do
  local query = "mutation ($id: ID!) { authorize(input: {userId: $id}) { accessToken } }"
  authorizations[n] = graphql(query, '"id":"' .. USER:format(n) .. '"')
end

local workloads = {
  variables = { start = function() return authorizations[sent % 1000] end, check = has('"accessToken":"') },
  inline = { start = function() return inline("") end, check = has('"accessToken":"') },
  unique = { start = function() return inline("M" .. sent) end, check = has('"accessToken":"') },
  page = {
    start = function()
      return graphql("{ users(first: 100) { edges { cursor node { id name externalUserId isTestUser } } pageInfo { hasNextPage endCursor } } }")
    end,
    check = function(body) return body:find(USER:format(99), -400, true) end,
  },
  lifecycle = {
    start = function()
      local query = "mutation ($input: CreateExternalUserInput!) { createExternalUser(input: $input) { userId } }"
      return graphql(query, '"input":{"name":"New","externalUserId":"new-' .. sent .. '"}')
    end,
    check = function(body)
      local field, id = body:match('^{"data":{"(%a+)"'), body:match('"(%x+%-%x+%-%x+%-%x+%-%x+)"')
      if not id then return false end
      if field == "createExternalUser" then return later(on_user("authorize", "accessToken", id)) end
      if field == "authorize" then
        return later(graphql("{ viewer { details { name username } } }", nil, body:match('"accessToken":"(%x+)"')))
      end
      if field == "viewer" then return later(on_user("generateAuthorizationCode", "authorizationCode", id)) end
      if field == "generateAuthorizationCode" then
        local query = "mutation ($input: UpdateExternalUserInput!) { updateExternalUser(input: $input) { user { id name } } }"
        return later(graphql(query, '"input":{"userId":"' .. id .. '","name":"Renamed"}'))
      end
      if field == "updateExternalUser" then return later(on_user("removeExternalUser", "", id)) end
      cycles = cycles + 1
      return field == "removeExternalUser"
    end,
  },
  account = {
    start = function() return http("POST", "/_mock/accounts", MASTER, "{}") end,
    check = function(body, status)
      local token = body:gsub(" ", ""):match(':"(%x+)"}')
      if status == 201 then
        -- In two halves, or this would also measure how the journal redacts a misplaced token.
        local echo = token:sub(1, 32) .. " " .. token:sub(33)
        local query = 'mutation ($echo: String) { createExternalUser(input: {name: \\"N\\", externalUserId: \\"e\\", '
        return later(graphql(query .. "clientMutationId: $echo}) { clientMutationId } }", '"echo":"' .. echo .. '"', token))
      end
      if status == 200 then return token and later(http("DELETE", "/_mock/account", token, "")) end
      cycles = cycles + 1
      return status == 204
    end,
  },
}

local workload, only_thread

function setup(thread) only_thread = thread end

function init(arguments) workload = workloads[arguments[1]] end

function request()
  sent = sent + 1
  return table.remove(waiting) or workload.start()
end

function response(status, _, body)
  if status >= 300 or body:sub(1, 9) == '{"errors"' or not workload.check(body, status) then wrong = wrong + 1 end
end

function done(summary)
  local errors = summary.errors
  print(('{"requests":%d,"seconds":%f,"cycles":%d,"wrong":%d}'):format(summary.requests, summary.duration / 1e6,
    only_thread:get("cycles"), only_thread:get("wrong") + errors.connect + errors.read + errors.write))
end
