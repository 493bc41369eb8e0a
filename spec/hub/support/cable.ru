require 'logger'
require 'active_support/all'
require 'action_dispatch'
require 'action_cable'

class RoomChannel < ActionCable::Channel::Base
  def subscribed
    return reject if params[:room] == 'vip'
    stream_from params[:room]
    transmit({ text: "Welcome to #{params[:room]}" })
  end

  def unsubscribed
    ActionCable.server.broadcast('lobby', { text: "Someone left #{params[:room]}" }) if params[:room] == 'kitchen'
  end
end

config = ActionCable.server.config
config.cable = { 'adapter' => 'async' }
config.logger = Logger.new(nil)
config.disable_request_forgery_protection = true
run ActionCable.server
