<fleet>
  <boat>
    <called>Heron</called>
    <owner>Ferry company</owner>
    <berth>North pier</berth>
  </boat>
  <boat>
    <called>Puffin</called>
    <owner>Customs</owner>
    <berth>Outer mole</berth>
  </boat>
  <boat>
    <called>Tern</called>
    <owner>Sailing club</owner>
    <berth>Slipway</berth>
  </boat>
</fleet>
